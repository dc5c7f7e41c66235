import { statSync } from "node:fs";
import { idBoundary } from "@/db/ids";
import { countRows, sqliteFileOf } from "@/testing/rows";
import { type RunningHookline, sqlite, startHookline } from "../contenders/hookline";
import type { Figures } from "../report";
import { storeTraffic, writeDirectly } from "../stored-history";
import { REAL } from "../traffic";
import { BATCHES, Trial } from "../trial";
import { forEach, type Scenario } from "./scenario";

const DAY_MS = 86_400_000;
/** The default. */
const RETENTION_DAYS = 30;
/** A third of the history is past retention, so that pruning has work for several runs. */
const HISTORY_DAYS = 45;
const EMPTY = "empty";

async function fill({ subject }: Trial<RunningHookline>, deliveries: number): Promise<void> {
  const startedAt = performance.now();
  await writeDirectly(subject, (database, env) =>
    storeTraffic(database, env, { traffic: REAL, deliveries, days: HISTORY_DAYS }),
  );
  await subject.server.stop();
  const gigabytes = (statSync(sqliteFileOf(subject.server.env)).size / 1e9).toFixed(2);
  console.log(`\nStored ${gigabytes} GB in ${Math.round((performance.now() - startedAt) / 1000)} s.`);
}

/** The server runs only during its own turn, or its pruning would also slow the empty installation down. */
async function whilePruning(trial: Trial<RunningHookline>, events: number): Promise<Figures> {
  const { server } = trial.subject;
  const expired = `deliveries where id < '${idBoundary("dlv", Date.now() - RETENTION_DAYS * DAY_MS)}'`;
  await server.restart();
  await (await fetch(`${server.url}/login`)).text();
  await trial.throughput(Math.ceil(events / 5), BATCHES);

  const before = await countRows(server.env, expired);
  const rate = await trial.throughput(events, BATCHES);
  const left = await countRows(server.env, expired);
  if (left === before) throw new Error("Void run: pruning removed nothing during the measurement.");
  console.log(`  (pruned ${before - left} deliveries during a run, and ${left} are left to prune)`);

  await trial.receiver.untilRetried();
  await server.stop();
  return { "stored, and pruning": rate };
}

export const stored: Scenario = ({ report, stored: deliveries, events = 40_000 }) =>
  Trial.run(startHookline, { traffic: REAL }, async (full) => {
    await fill(full, deliveries);
    await report.compare(
      `Real traffic in batches on SQLite, with ${deliveries.toLocaleString("en")} deliveries stored (deliveries a second)`,
      [
        ...forEach([{ ...sqlite, name: EMPTY }], { traffic: REAL }, (trial) => trial.warmThroughput(events, BATCHES)),
        () => whilePruning(full, events),
      ],
      [EMPTY],
    );
  });
