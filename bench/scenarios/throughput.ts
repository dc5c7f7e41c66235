import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createAuthority, createCertificate } from "@/testing/certificates";
import { freePort } from "@/testing/free-port";
import { temporaryFolder } from "@/testing/temporary-folder";
import { sqlite } from "../contenders/hookline";
import { startProgram } from "../contenders/program";
import { Receiver } from "../receiver";
import type { Figures } from "../report";
import { BATCHES, perSecond, SINGLES, type Trial } from "../trial";
import { githubPayloads } from "../workload";
import { forEach, type Scenario } from "./scenario";

const PEERS = ["BullMQ", "graphile-worker"];

async function ceiling(): Promise<Figures> {
  const receiver = await Receiver.start();
  const port = await freePort();
  const program = await startProgram("ceiling", [port, receiver.url]);
  const send = async (first: number, count: number): Promise<number> => {
    const startedAt = performance.now();
    const [arrivals] = await Promise.all([
      receiver.expect(first, count),
      fetch(`http://127.0.0.1:${port}/${first}/${count}`),
    ]);
    return perSecond(arrivals, startedAt);
  };
  await send(0, 20_000);
  const rate = await send(20_000, 80_000);
  await program.end("SIGKILL");
  receiver.close();
  return { ceiling: rate };
}

async function drainRate(trial: Trial, events: number): Promise<number> {
  await trial.throughput(events / 5, BATCHES);
  await trial.subject.pause();
  const arriving = trial.receiver.expect(await trial.fill(events, BATCHES), events);
  const startedAt = performance.now();
  await trial.subject.resume();
  return perSecond(await arriving, startedAt);
}

export const batches: Scenario = ({ report, all, graphile }) =>
  report.compare(
    "Batches of 100, first publish to last receipt (events a second)",
    forEach([...graphile, ...all], {}, (trial) => trial.warmThroughput(40_000, BATCHES)),
    PEERS,
  );

export const singles: Scenario = ({ report, all, graphile }) =>
  report.compare(
    "Single publishes on 64 connections, end to end (events a second)",
    forEach([...graphile, ...all], {}, (trial) => trial.warmThroughput(25_000, SINGLES)),
    PEERS,
  );

export const drain: Scenario = ({ report, all }) =>
  report.compare(
    "Draining a backlog (deliveries a second)",
    [ceiling, ...forEach(all, {}, (trial) => drainRate(trial, 40_000))],
    [...PEERS, "ceiling"],
  );

export const fanOut: Scenario = ({ report, all }) => {
  const measure = (trial: Trial): Promise<number> => trial.warmThroughput(400, { ...SINGLES, connections: 4 });
  const measurements = [ceiling, ...forEach(all, { webhooks: 100 }, measure)];
  return report.compare("Each event fanned out to 100 webhooks (deliveries a second)", measurements, [
    ...PEERS,
    "ceiling",
  ]);
};

export const slowReceivers: Scenario = ({ report }) => {
  const measure = (trial: Trial): Promise<number> => trial.warmThroughput(50, { ...SINGLES, connections: 1 });
  const measurements = forEach([sqlite], { webhooks: 1_000, respondAfterMs: 200 }, measure);
  return report.compare("1,000 webhooks that each respond after 200 ms (deliveries a second)", measurements);
};

export const github: Scenario = ({ report, pair }) => {
  const load = { ...BATCHES, payloads: githubPayloads() };
  const measurements = forEach(pair, {}, (trial) => trial.warmThroughput(8_000, load));
  return report.compare("GitHub's example payloads, in batches of 100 (events a second)", measurements, PEERS);
};

export const https: Scenario = ({ report, pair }) => {
  const issuer = createAuthority();
  const env = { NODE_EXTRA_CA_CERTS: join(temporaryFolder("ca"), "ca.pem") };
  writeFileSync(env.NODE_EXTRA_CA_CERTS, issuer.cert);
  const tls = createCertificate({ names: ["127.0.0.1"], issuer });
  const measurements = forEach(pair, { tls, env }, (trial) => trial.warmThroughput(30_000, BATCHES));
  return report.compare("An HTTPS receiver, in batches of 100 (events a second)", measurements, PEERS);
};
