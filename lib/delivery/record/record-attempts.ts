import type { Row } from "@/db/schema";
import type { Stores } from "@/db/stores";
import type { Health } from "@/db/stores/health";
import type { DeliveryRow } from "@/db/stores/queue";
import { Tally } from "@/db/stores/tally";
import type { DisabledReason } from "@/lib/contracts/webhook";
import type { Clock } from "../clock";
import { type Failure, type FinishedAttempt, wentToPresentAddress } from "../courier";
import { erasedAttempt, withoutQuote } from "../erasure/remains";
import { EventRows, type Moment } from "../publish/event-rows";
import type { Subscriptions } from "../publish/subscriptions";
import type { Target } from "../registry/target";
import type { DeliveryServices } from "../services";
import { raiseDeliveryEnded, subscribersOfEndings } from "./built-in-events";
import { updateHealth } from "./health";
import { isRecorded, settle } from "./settle";

const DAY_MS = 86_400_000;

export interface Disabling {
  reason: DisabledReason;
  attempt: Failure;
}

export interface Recorded {
  /** As they now stand, by id. Those of a deleted webhook are missing. */
  deliveries: Map<string, DeliveryRow>;
  disablings: Map<string, Disabling>;
  builtIn: EventRows;
  /** The last attempts of the deliveries that gave up. */
  gaveUp: FinishedAttempt[];
}

/** What recording reads from the registry. It is loaded first, so that the transaction waits for nothing. */
export interface RecordingPlan {
  targets: ReadonlyMap<string, Target>;
  subscriptions: ReadonlyMap<string, Subscriptions>;
  clock: Clock;
  moment: Moment;
  disableAfterMs: number;
  mailEnabled: boolean;
}

export async function planRecording(
  { registry, clock, mailEnabled }: DeliveryServices,
  webhookIds: readonly string[],
): Promise<RecordingPlan> {
  const targets = await registry.targets(webhookIds);
  const subscriptions = new Map<string, Subscriptions>();
  for (const { webhook } of targets.values()) {
    const { workspaceId } = webhook;
    if (!subscriptions.has(workspaceId)) subscriptions.set(workspaceId, await registry.subscriptions(workspaceId));
  }
  const disableAfterMs = registry.settings.disable_after_days * DAY_MS;
  // Built-in events take their place in the same order as published ones, which costs a query.
  const mayRaise = [...subscriptions.values()].some((ofWorkspace) => subscribersOfEndings(ofWorkspace) > 0);
  const moment = { micros: mayRaise ? await registry.sync() : registry.order.micros, now: clock.now() };
  return { targets, subscriptions, clock, moment, disableAfterMs, mailEnabled };
}

export function alertOf(
  kind: Row<"alerts">["kind"],
  { target, log, finishedAt }: Failure,
  unsent: number,
): Omit<Row<"alerts">, "notBefore"> {
  const reason = withoutQuote(log);
  return { webhookId: target.webhook.id, kind, unsent, deliveryId: log.deliveryId, reason, raisedAt: finishedAt };
}

async function raiseAlerts(stores: Stores, gaveUp: readonly FinishedAttempt[]): Promise<void> {
  const alerts = new Map<string, ReturnType<typeof alertOf>>();
  for (const attempt of gaveUp) {
    const { id } = attempt.target.webhook;
    alerts.set(id, alertOf("gave_up", attempt, (alerts.get(id)?.unsent ?? 0) + 1));
  }
  for (const alert of alerts.values()) await stores.mail.raise(alert);
}

/** What a recovery queues is due at the moment of its start, until its first new attempt moves it on. */
function countRecovered(health: Health, before: DeliveryRow, after: DeliveryRow): void {
  const dueAt = health.recoveryStartedAt;
  if (dueAt === null || before.nextAttemptAt !== dueAt) return;
  if (after.status === "succeeded") health.recoverySucceeded++;
  else if (after.scheduleUsed > before.scheduleUsed) health.recoveryFailed++;
}

/** Writes a group of attempts with all that follows from them: statuses, health, counters and alerts. */
export async function recordAttempts(
  stores: Stores,
  plan: RecordingPlan,
  attempts: readonly FinishedAttempt[],
  tally = new Tally(),
): Promise<Recorded> {
  const healths = await stores.health.lock([...plan.targets.keys()]);
  const healthById = new Map(healths.map((health) => [health.webhookId, health]));
  const locked = await stores.queue.lock(attempts.map((attempt) => attempt.log.deliveryId));
  const deliveries = new Map(locked.map((delivery) => [delivery.id, delivery]));
  const changed: DeliveryRow[] = [];
  const logs: Row<"attempts">[] = [];
  const loggedAt = Math.max(Math.floor(plan.moment.micros / 1000), plan.moment.now);
  const builtIn = new EventRows(plan.moment);
  const disablings = new Map<string, Disabling>();
  const gaveUp: FinishedAttempt[] = [];

  for (const attempt of attempts) {
    const before = deliveries.get(attempt.log.deliveryId);
    const target = before && plan.targets.get(before.webhookId);
    const health = before && healthById.get(before.webhookId);
    if (!before || !target || !health || isRecorded(before, attempt)) continue;

    if (before.erasedAt !== null) attempt.log = erasedAttempt(attempt.log);
    const { log } = attempt;
    const after = settle(before, attempt, target);
    deliveries.set(after.id, after);
    changed.push(after);
    log.number = after.attemptCount;
    logs.push({ ...log, workspaceId: after.workspaceId, loggedAt });
    tally.move(before, after);
    tally.attempt(after, log);
    countRecovered(health, before, after);

    if (wentToPresentAddress(attempt, target)) {
      const reason = updateHealth(health, attempt, { now: plan.clock.now(), disableAfterMs: plan.disableAfterMs });
      if (reason && target.webhook.disabledReason === null) disablings.set(after.webhookId, { reason, attempt });
    }
    if (after.status === before.status) continue;
    raiseDeliveryEnded(builtIn, plan.subscriptions.get(after.workspaceId) as Subscriptions, after, attempt);
    if (after.status === "failed" && log.trigger === "automatic") {
      health.gaveUp = true;
      gaveUp.push(attempt);
    }
  }

  await stores.together([
    () => stores.queue.saveProgress(changed),
    () => stores.queue.logAttempts(logs),
    () => stores.health.save(healths),
    () => builtIn.write(stores, tally),
  ]);
  if (plan.mailEnabled) await raiseAlerts(stores, gaveUp);
  return { deliveries, disablings, builtIn, gaveUp };
}

/** After the commit. */
export function announceRecorded(
  { database, activity }: DeliveryServices,
  plan: RecordingPlan,
  recorded: Recorded,
): void {
  recorded.builtIn.announce(database);
  for (const attempt of recorded.gaveUp) activity.emit("gaveUp", attempt);
  database.signal({ kind: "history", workspaceIds: [...plan.subscriptions.keys()] });
}
