import { randomBytes } from "node:crypto";
import { Command, InvalidArgumentError, Option } from "commander";
import { databaseEnv, type Engine, engines } from "@/testing/engines";
import { startPooler } from "@/testing/pooler";
import { startPostgres } from "@/testing/postgres";
import { runSql } from "@/testing/rows";
import { shiftedClock } from "@/testing/shifted-clock";
import { type Balance, balance } from "./balance";
import { type FaultKind, FAULTS_OF_ENGINE } from "./faults";
import type { Ledger } from "./ledger";
import { runChaos } from "./run";

const SHOWN_CASES = 5;
const PROGRESS_EVERY_MS = 15_000;

interface Options {
  engine?: Engine;
  kills: number;
  faults: number;
  only: readonly FaultKind[];
  events: number;
  pooler?: true;
  seed: string;
}

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

const command = new Command("npm run chaos --")
  .description("Kills, freezes and cuts off Hookline while it works, and checks a ledger kept outside it.")
  .addOption(new Option("--engine <engine>", "only this database").choices(engines))
  .option("--kills <count>", "how often a server is killed", wholeNumber, 100)
  .option("--faults <count>", "how many other faults there are", wholeNumber, 28)
  .addOption(
    new Option("--only <kinds...>", "only these other faults")
      .choices(FAULTS_OF_ENGINE.postgres)
      .default(FAULTS_OF_ENGINE.postgres, "all"),
  )
  .option("--events <count>", "how many events must be accepted", wholeNumber, 100_000)
  .option("--pooler", "put PgBouncer, in transaction mode, in front of PostgreSQL")
  .option("--seed <text>", "decides the choices, though not their timing", "1")
  .parse();
const options = command.opts<Options>();
const { kills, events, seed } = options;
if (kills + options.faults === 0) command.error("--kills or --faults must be above 0.");
if (events < kills + options.faults) command.error("--events must be at least --kills and --faults together.");

let shownAt = performance.now();

function onProgress(ledger: Ledger): void {
  if (performance.now() - shownAt < PROGRESS_EVERY_MS) return;
  shownAt = performance.now();
  console.log(`  ${ledger.kills.length} kills, ${ledger.arrivals.length} requests received`);
}

/** The kinds take turns. */
function faultsOn(engine: Engine): FaultKind[] {
  const kinds = FAULTS_OF_ENGINE[engine].filter((kind) => options.only.includes(kind));
  return Array.from({ length: kinds.length > 0 ? options.faults : 0 }, (_, index) => kinds[index % kinds.length]);
}

async function runOn(engine: Engine, faults: FaultKind[]): Promise<Balance> {
  const databaseClock = faults.includes("database-clock") ? shiftedClock() : undefined;
  // The server that tests share does not wait for the disk. This one does.
  const postgres = await startPostgres({ env: databaseClock?.env });
  const pooler = options.pooler && (await startPooler(postgres.url));
  try {
    const { url } = pooler ?? postgres;
    await runSql({ DATABASE_URL: postgres.url }, "create database product");
    const plan = { kills, faults, events, seed, onProgress, databaseClock, outboxUrl: new URL("/product", url).href };
    const onPostgres = { DATABASE_URL: url, HOOKLINE_SECRET: randomBytes(32).toString("hex") };
    return balance(await runChaos({ ...plan, env: engine === "sqlite" ? await databaseEnv(engine) : onPostgres }));
  } finally {
    await pooler?.close();
    await postgres.destroy();
  }
}

for (const engine of options.engine ? [options.engine] : engines) {
  const faults = faultsOn(engine);
  console.log(`${engine}: ${kills} kills, ${faults.length} other faults, ${events} events, seed ${seed}`);
  const started = performance.now();
  const { figures, broken } = await runOn(engine, faults);
  const seconds = Math.round((performance.now() - started) / 1000);
  for (const [name, value] of Object.entries({ ...figures, seconds })) {
    console.log(`  ${name.padEnd(36)}${value.toLocaleString("en").padStart(9)}`);
  }
  for (const [promise, cases] of Object.entries(broken)) {
    console.log(`  BROKEN ${cases.length} times: ${promise}\n    ${cases.slice(0, SHOWN_CASES).join("\n    ")}`);
    process.exitCode = 1;
  }
  console.log(Object.keys(broken).length === 0 ? "  The ledger balances.\n" : "  The ledger does not balance.\n");
}
