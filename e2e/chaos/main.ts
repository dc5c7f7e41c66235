import { randomBytes } from "node:crypto";
import { Command, InvalidArgumentError, Option } from "commander";
import { databaseEnv, type Engine, engines } from "@/testing/engines";
import { startPostgres } from "@/testing/postgres";
import { type Balance, balance } from "./balance";
import type { Ledger } from "./ledger";
import { runChaos } from "./run";

const SHOWN_CASES = 5;
const PROGRESS_EVERY_MS = 15_000;

function wholeNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number above 0.");
  return Number(text);
}

const command = new Command("npm run chaos --")
  .description("Kills Hookline while it works, and checks a ledger kept outside it.")
  .addOption(new Option("--engine <engine>", "only this database").choices(engines))
  .option("--kills <count>", "how often a server is killed", wholeNumber, 100)
  .option("--events <count>", "how many events must be accepted", wholeNumber, 100_000)
  .option("--seed <text>", "decides the choices, though not their timing", "1")
  .parse();
const { engine: only, ...plan } = command.opts<{ engine?: Engine; kills: number; events: number; seed: string }>();
if (plan.events < plan.kills) command.error("--events must be at least --kills.");

let shownAt = performance.now();

function onProgress(kills: number, { arrivals }: Ledger): void {
  if (performance.now() - shownAt < PROGRESS_EVERY_MS) return;
  shownAt = performance.now();
  console.log(`  ${kills} kills, ${arrivals.length} requests received`);
}

async function runOn(engine: Engine): Promise<Balance> {
  // The server that tests share does not wait for the disk. This one does.
  const postgres = engine === "postgres" ? await startPostgres() : null;
  try {
    const env = postgres
      ? { DATABASE_URL: postgres.url, HOOKLINE_SECRET: randomBytes(32).toString("hex") }
      : await databaseEnv(engine);
    return balance(await runChaos({ ...plan, env, onProgress }));
  } finally {
    await postgres?.destroy();
  }
}

for (const engine of only ? [only] : engines) {
  console.log(`${engine}: ${plan.kills} kills, ${plan.events} events, seed ${plan.seed}`);
  const started = performance.now();
  const { figures, broken } = await runOn(engine);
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
