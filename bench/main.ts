import { spawnSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { Argument, Command, Option } from "commander";
import { postgres, sqlite } from "./contenders/hookline";
import { peer } from "./contenders/peer";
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
import { forEach, type Scenario } from "./scenarios/scenario";
import { search } from "./scenarios/search";
import { svix } from "./scenarios/svix";
import { batches, drain, fanOut, github, https, singles, slowReceivers } from "./scenarios/throughput";
import { workspaces } from "./scenarios/workspaces";
import { BATCHES } from "./trial";

const SCENARIOS: Record<string, Scenario> = {
  real,
  "real-singles": realSingles,
  written,
  batches,
  singles,
  svix,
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
const WITHOUT_PEER = ["written", "svix", "neighbours", "workspaces", "search", "pull", "outbox"];
const PEER_CONCURRENCIES = [32, 128, 512, 2_048];

async function bestPeerConcurrency(report: Report): Promise<number> {
  const peers = PEER_CONCURRENCIES.map((concurrency) => ({ ...peer(concurrency), name: String(concurrency) }));
  const measurements = forEach(peers, {}, (trial) => trial.warmThroughput(20_000, BATCHES));
  const rates = await report.compare("BullMQ by worker concurrency, in batches of 100 (events a second)", measurements);
  return Number(Object.entries(rates).sort(([, left], [, right]) => right - left)[0]?.[0]);
}

const program = new Command("npm run bench --")
  .addArgument(new Argument("[scenarios...]", "all of them by default").choices(Object.keys(SCENARIOS)))
  .option("--runs <count>", "runs for each figure", Number, 3)
  .option("--peer-concurrency <count>", "skip the search for BullMQ's best", Number)
  .option("--only <name>", "only the contenders whose name has this text", "")
  .addOption(new Option("--noise <names...>", "only these noises of neighbours").choices(Object.keys(NOISES)))
  .parse();
const { runs, peerConcurrency, only, noise } = program.opts<{
  runs: number;
  peerConcurrency?: number;
  only: string;
  noise?: string[];
}>();
const scenarios = program.args.length > 0 ? program.args : Object.keys(SCENARIOS);

const hasPeer = peer(0).name.includes(only) && scenarios.some((name) => !WITHOUT_PEER.includes(name));
if (hasPeer && spawnSync("redis-server", ["--version"]).status !== 0) {
  program.error("BullMQ needs redis-server on the PATH. On Debian: apt-get install redis-server");
}
console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}. Medians of ${runs}, with lowest and highest.`,
);

const report = new Report(runs);
const bullmq = hasPeer ? [peer(peerConcurrency ?? (await bestPeerConcurrency(report)))] : [];
const chosen = ({ name }: { name: string }): boolean => name.includes(only);
const pair = [...bullmq, ...[sqlite].filter(chosen)];
const field = { report, pair, all: [...pair, ...postgres.filter(chosen)], noises: noise };
for (const name of scenarios) await SCENARIOS[name]?.(field);
