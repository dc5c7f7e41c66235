import type { Stores } from "@/db/stores";
import type { WebhookRow } from "@/db/stores/webhooks";
import type { Stats } from "@/lib/contracts/operations/overview";
import { waitUntil } from "@/testing/wait";
import type { RunningHookline } from "../contenders/hookline";
import { storeCustomer } from "../stored-customers";
import { storeHistory, writeDirectly } from "../stored-history";
import { BATCHES, type Trial } from "../trial";
import { queryTime } from "./history";
import { onEachEngine, type Scenario } from "./scenario";

const WORKSPACES = 10_000;
const ONE_DOWN_IN = 50;
const STORED_EVENTS = 200_000;

const PATHS = [
  "/stats?workspace=*&period=1h",
  "/stats?workspace=*&period=24h",
  "/stats?workspace=*&period=30d",
  "/deliveries?workspace=*",
  "/deliveries?workspace=*&status=failed",
  "/deliveries?workspace=*&status=succeeded",
  "/events?workspace=*",
  "/webhooks?workspace=*",
  "/webhooks?workspace=*&health=down",
  "/workspaces",
  "/workspaces?health=down",
  "/workspaces?q=customer+17",
  "/workspaces?q=nobody",
  "/search?q=customer+17",
  "/search?q=nobody",
];

/** Copies a webhook into a new workspace. Half of those that are down have no retries, so their deliveries fail. */
async function addCustomer(stores: Stores, model: WebhookRow, receiverUrl: string, index: number): Promise<void> {
  const url = `${receiverUrl}/${index % ONE_DOWN_IN === 0 ? "down" : index}`;
  await storeCustomer(stores, index, { ...model, retrySchedule: index % (2 * ONE_DOWN_IN) === 0 ? [] : null }, [url]);
}

/** Publishes an event to every `step`th workspace. */
async function publishToEvery(trial: Trial, step: number): Promise<void> {
  const fields = (n: number): string => `"workspace":"w${(n * step) % WORKSPACES}","type":"order.paid",`;
  await trial.fill(WORKSPACES / step, { ...BATCHES, fields });
}

async function populate(trial: Trial<RunningHookline>): Promise<void> {
  await writeDirectly(trial.subject, async (database, env) => {
    const model = (await database.stores.webhooks.get(trial.subject.webhookIds[0] as string)) as WebhookRow;
    await database.transaction(async (stores) => {
      for (let index = 0; index < WORKSPACES; index++) await addCustomer(stores, model, trial.receiver.url, index);
    });
    await storeHistory(database, env, STORED_EVENTS);
  });

  // Three failed attempts in a row make a webhook down.
  for (const step of [1, ONE_DOWN_IN, ONE_DOWN_IN]) await publishToEvery(trial, step);
  const isSettled = async (): Promise<boolean> => {
    const { backlog, webhooks } = await trial.subject.call<Stats>("GET", "/stats?workspace=*");
    return backlog.count === backlog.retrying && webhooks.down === WORKSPACES / ONE_DOWN_IN;
  };
  await waitUntil(isSettled, { timeoutMs: 300_000, intervalMs: 1_000, description: "every first attempt" });
}

export const workspaces: Scenario = ({ report, all }) =>
  onEachEngine(all, {}, async (trial, engine) => {
    await populate(trial);
    await report.compare(
      `10,000 workspaces on ${engine} (ms)`,
      PATHS.map((path) => async () => ({ [path]: await queryTime(trial.subject, path, 7) })),
    );
  });
