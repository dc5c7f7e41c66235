import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import { createProduct } from "@/testing/outbox";
import { startPostgres } from "@/testing/postgres";
import { ENGINES, type RunningHookline, startHookline } from "../contenders/hookline";
import { type Figures, median, percentile } from "../report";
import { perSecond, Trial } from "../trial";
import { KILOBYTE } from "../workload";
import type { Scenario } from "./scenario";

const ROWS = 30_000;
const ROWS_PER_COMMIT = 100;
const IDLE_ROWS = 100;
const WORKSPACES = 300;
const INSERT = `insert into hookline_outbox (type, data, workspace)
  select 'order.paid', data::json, workspace from unnest($1::text[], $2::text[]) given (data, workspace)`;

type Hookline = Trial<RunningHookline>;
type WorkspaceOf = (n: number) => string | null;

function insert(
  product: pg.Client,
  first: number,
  rows: number,
  workspaceOf: WorkspaceOf = () => null,
): Promise<unknown> {
  const numbers = Array.from({ length: rows }, (_, index) => first + index);
  return product.query(INSERT, [numbers.map(KILOBYTE), numbers.map(workspaceOf)]);
}

/** Rows a second, from the first insert to the last receipt. */
async function throughput(
  trial: Hookline,
  product: pg.Client,
  rows: number,
  workspaceOf?: WorkspaceOf,
): Promise<number> {
  const first = trial.reserve(rows);
  const arriving = trial.receiver.expect(first, rows);
  const startedAt = performance.now();
  for (let done = 0; done < rows; done += ROWS_PER_COMMIT)
    await insert(product, first + done, ROWS_PER_COMMIT, workspaceOf);
  return perSecond(await arriving, startedAt);
}

/** From sending each commit. The pauses vary, so that commits fall on every moment between two polls. */
async function idleLatencies(trial: Hookline, product: pg.Client): Promise<number[]> {
  const latencies: number[] = [];
  while (latencies.length < IDLE_ROWS) {
    const n = trial.reserve(1);
    await product.query("begin");
    await insert(product, n, 1);
    await sleep(20 + Math.random() * 80);
    const arriving = trial.receiver.expect(n, 1);
    const committedAt = performance.now();
    await product.query("commit");
    latencies.push(((await arriving)[0] ?? NaN) - committedAt);
  }
  return latencies;
}

async function measure(trial: Hookline, product: pg.Client, engine: string): Promise<Figures> {
  await throughput(trial, product, ROWS / 5);
  const latencies = await idleLatencies(trial, product);
  const inOne = await throughput(trial, product, ROWS);

  const workspaceOf = (n: number): string => `customer-${n % WORKSPACES}`;
  for (let n = 0; n < WORKSPACES; n++) await trial.subject.call("POST", "/workspaces", { id: workspaceOf(n) });
  await trial.subject.addWebhooks(WORKSPACES, (n) => ({ url: `${trial.receiver.url}/0`, workspace: workspaceOf(n) }));
  return {
    [`${engine}, idle, median (ms)`]: median(latencies),
    [`${engine}, idle, p99 (ms)`]: percentile(latencies, 0.99),
    [`${engine}, rows a second`]: inOne,
    [`${engine}, in ${WORKSPACES} workspaces`]: await throughput(trial, product, ROWS / 2, workspaceOf),
  };
}

/** The product has a PostgreSQL of its own, which waits for the disk. */
async function run(engine: string, processes: number): Promise<Figures> {
  const postgres = await startPostgres();
  try {
    const product = await (await createProduct({ url: postgres.url })).connect();
    return await Trial.run(
      (setup) => startHookline(setup, processes),
      { env: { HOOKLINE_OUTBOX_URL: postgres.url } },
      (trial) => measure(trial, product, engine),
    );
  } finally {
    await postgres.destroy();
  }
}

export const outbox: Scenario = ({ report, all }) => {
  const engines = Object.entries(ENGINES).filter(([engine]) => all.some(({ name }) => name === engine));
  const measurements = engines.map(
    ([engine, processes]) =>
      (): Promise<Figures> =>
        run(engine, processes),
  );
  return report.compare("From a commit in the outbox to its receipt", measurements);
};
