import { readFileSync } from "node:fs";
import { sqlite, startHookline } from "../contenders/hookline";
import type { Figures } from "../report";
import { EVEN, REAL, type Traffic } from "../traffic";
import { BATCHES, SINGLES, Trial } from "../trial";
import { KILOBYTE } from "../workload";
import { forEach, type Scenario } from "./scenario";

const PEERS = ["BullMQ", "graphile-worker", "Svix", "Outpost"];
const ONE_WEBHOOK = "SQLite, one webhook and no keys";

export const real: Scenario = ({ report, all, graphile, events = 40_000 }) => {
  const plain = all.includes(sqlite) ? [{ ...sqlite, name: ONE_WEBHOOK }] : [];
  const even = plain.map((contender) => ({ ...contender, name: "SQLite, 1,000 equal workspaces" }));
  const measure = (trial: Trial): Promise<number> => trial.warmThroughput(events, BATCHES);
  return report.compare(
    "Real traffic in batches of 100 (deliveries a second)",
    [
      ...forEach([...graphile, ...all], { traffic: REAL }, measure),
      ...forEach(plain, {}, measure),
      ...forEach(even, { traffic: EVEN }, measure),
    ],
    [...PEERS, ONE_WEBHOOK],
  );
};

export const realSingles: Scenario = ({ report, all, graphile, servers, events = 25_000 }) =>
  report.compare(
    "Real traffic in single publishes on 64 connections (deliveries a second)",
    forEach([...servers, ...graphile, ...all], { traffic: REAL }, (trial, { shareOfEvents = 1 }) =>
      trial.warmThroughput(Math.ceil(events * shareOfEvents), SINGLES),
    ),
    PEERS,
  );

/** What the process has sent to the disk, from Linux's /proc. */
function bytesWritten(pid: number): number {
  return Number(/^write_bytes: (\d+)/m.exec(readFileSync(`/proc/${pid}/io`, "utf8"))?.[1]);
}

function writtenWith(name: string, traffic?: Traffic): () => Promise<Figures> {
  const events = 50_000;
  return () =>
    Trial.run(startHookline, { traffic }, async (trial) => {
      await trial.throughput(events / 5, BATCHES);
      const before = bytesWritten(trial.subject.server.pid);
      await trial.throughput(events, BATCHES);
      return { [name]: (bytesWritten(trial.subject.server.pid) - before) / events };
    });
}

export const written: Scenario = ({ report }) =>
  report.compare("Bytes written to the disk for a 1 KB event in batches, on SQLite", [
    writtenWith("one webhook"),
    writtenWith("real traffic", { ...REAL, payloads: KILOBYTE }),
  ]);
