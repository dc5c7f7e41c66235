import { spawnSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import { Argument, Command, Option } from "commander";
import { postgres, sqlite } from "./contenders/hookline";
import { bullmq, graphileWorker } from "./contenders/job-queues";
import { hasOnlyLoopback, outpost } from "./contenders/outpost";
import { svix } from "./contenders/svix";
import { NOISES } from "./neighbours/noises";
import { Report } from "./report";
import { dashboard } from "./scenarios/dashboard";
import { footprint, memory } from "./scenarios/footprint";
import { history } from "./scenarios/history";
import { latency } from "./scenarios/latency";
import { neighbours } from "./scenarios/neighbours";
import { outbox } from "./scenarios/outbox";
import { pull } from "./scenarios/pull";
import { real, realSingles, written } from "./scenarios/real";
import { scaling } from "./scenarios/scaling";
import { forEach, type Scenario } from "./scenarios/scenario";
import { search } from "./scenarios/search";
import { stored } from "./scenarios/stored";
import { svixApi } from "./scenarios/svix";
import { batches, drain, fanOut, github, https, singles, slowReceivers } from "./scenarios/throughput";
import { workspaces } from "./scenarios/workspaces";
import { BATCHES } from "./trial";

const SCENARIOS: Record<string, Scenario> = {
  real,
  "real-singles": realSingles,
  written,
  scaling,
  stored,
  batches,
  singles,
  svix: svixApi,
  drain,
  "fan-out": fanOut,
  latency,
  slow: slowReceivers,
  github,
  https,
  dashboard,
  footprint,
  history,
  memory,
  neighbours,
  workspaces,
  search,
  pull,
  outbox,
};
const WITHOUT_PEER = ["written", "scaling", "stored", "svix", "neighbours", "workspaces", "search", "pull", "outbox"];
const PEER_CONCURRENCIES = [32, 128, 512, 2_048];

async function bestPeerConcurrency(report: Report): Promise<number> {
  const peers = PEER_CONCURRENCIES.map((concurrency) => ({ ...bullmq(concurrency), name: String(concurrency) }));
  const measurements = forEach(peers, {}, (trial) => trial.warmThroughput(20_000, BATCHES));
  const rates = await report.compare("BullMQ by worker concurrency, in batches of 100 (events a second)", measurements);
  return Number(Object.entries(rates).sort(([, left], [, right]) => right - left)[0]?.[0]);
}

const program = new Command("npm run bench --")
  .addArgument(new Argument("[scenarios...]", "all of them by default").choices(Object.keys(SCENARIOS)))
  .option("--runs <count>", "runs for each figure", Number, 3)
  .option("--peer-concurrency <count>", "skip the search for BullMQ's best", Number)
  .option("--only <names...>", "only the contenders whose name has one of these texts")
  .option("--svix <path>", "add this svix-server binary to real-singles")
  .option("--outpost <path>", "add this outpost binary to real-singles; it needs RabbitMQ")
  .option("--events <count>", "events in a run of real, real-singles, scaling and stored", Number)
  .option("--stored <count>", "deliveries that stored writes first", Number, 5_000_000)
  .addOption(new Option("--noise <names...>", "only these noises of neighbours").choices(Object.keys(NOISES)))
  .parse();
const options = program.opts<{
  runs: number;
  peerConcurrency?: number;
  only?: string[];
  svix?: string;
  outpost?: string;
  events?: number;
  stored: number;
  noise?: string[];
}>();
const { runs, peerConcurrency, only, noise } = options;
const scenarios = program.args.length > 0 ? program.args : Object.keys(SCENARIOS);
const chosen = ({ name }: { name: string }): boolean => only?.some((text) => name.includes(text)) ?? true;

const servers = [
  ...(options.svix ? [svix(resolve(options.svix))] : []),
  ...(options.outpost ? [outpost(resolve(options.outpost))] : []),
].filter(chosen);
const hasPeer = chosen(bullmq(0)) && scenarios.some((name) => !WITHOUT_PEER.includes(name));
if ((hasPeer || servers.length > 0) && spawnSync("redis-server", ["--version"]).status !== 0) {
  program.error("BullMQ, Svix and Outpost need redis-server on the PATH. On Debian: apt-get install redis-server");
}
if (options.outpost && !hasOnlyLoopback()) {
  program.error(
    "Outpost listens on every address, so run the benchmark where loopback is the only network:\n" +
      "  unshare --net sh -c 'ip link set lo up && npm run bench -- real-singles --outpost <path>'",
  );
}
console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}. Medians of ${runs}, with lowest and highest.`,
);

const report = new Report(runs);
const peers = hasPeer ? [bullmq(peerConcurrency ?? (await bestPeerConcurrency(report)))] : [];
const pair = [...peers, ...[sqlite].filter(chosen)];
const field = {
  report,
  pair,
  all: [...pair, ...postgres.filter(chosen)],
  graphile: [graphileWorker()].filter(chosen),
  servers,
  events: options.events,
  stored: options.stored,
  noises: noise,
};
for (const name of scenarios) await SCENARIOS[name]?.(field);
