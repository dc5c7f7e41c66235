import { type RunningHookline, startHookline } from "../contenders/hookline";
import { type Figures, percentile } from "../report";
import { BATCHES, SINGLES, Trial } from "../trial";
import { forEach, type Scenario } from "./scenario";

const RATE = 500;
const HANGING_WEBHOOKS = 200;
const WAITING_DELIVERIES = 100_000;

async function p99(trial: Trial): Promise<number> {
  await trial.throughput(5_000, SINGLES);
  await trial.latencies(RATE, RATE);
  return percentile(await trial.latencies(6 * RATE, RATE), 0.99);
}

async function besideHanging(trial: Trial<RunningHookline>): Promise<Figures> {
  await trial.subject.addWebhooks(HANGING_WEBHOOKS, () => ({ url: `${trial.receiver.url}/hang`, events: "stuck" }));
  await trial.fill(WAITING_DELIVERIES / HANGING_WEBHOOKS, { ...BATCHES, fields: () => '"type":"stuck",' });
  return { "SQLite, beside 200 hanging receivers": await p99(trial) };
}

export const latency: Scenario = ({ report, all }) =>
  report.compare(
    "Publish to receipt at 500 events a second, p99 (ms)",
    [...forEach(all, {}, p99), () => Trial.run(startHookline, {}, besideHanging)],
    ["BullMQ", "SQLite"],
  );
