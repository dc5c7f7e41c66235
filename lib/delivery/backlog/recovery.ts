import { deliveryIdOf, idBoundary } from "@/db/ids";
import type { Stores } from "@/db/stores";
import type { ScannedEvent } from "@/db/stores/events";
import type { Health } from "@/db/stores/health";
import type { DeliveryRow } from "@/db/stores/queue";
import { isRetrying, Tally } from "@/db/stores/tally";
import { matchesType } from "@/lib/contracts/event-patterns";
import { sharesChannel } from "@/lib/contracts/labels";
import type { PathTree } from "@/lib/json/pick";
import { newDeliveryRow, parseChannels, parseMetadata } from "../publish/event-rows";
import { eventsOwedTo } from "../publish/fan-out-plan";
import { dataPathsOf, FilterSubject } from "../publish/filter";
import type { Target } from "../registry/target";
import type { QueueWork } from "./queue-work";

/** A step takes no further event once a filter has had to read this much. */
const STEP = { events: 250, bytes: 512 * 1024 };
const SOON_DUE_MS = 1_000;

interface RecoveryRequest {
  target: Target;
  since: number;
  until: number;
  includeMissed: boolean;
  includePending: boolean;
  dryRun: boolean;
  /** Only this event of the period, which counts as missed whatever the webhook subscribes to. */
  eventId?: string;
}

interface Recovery extends RecoveryRequest {
  startedAt: number;
  paths: PathTree;
}

interface Step {
  failed: DeliveryRow[];
  retrying: DeliveryRow[];
  missed: ScannedEvent[];
  /** Null at the end of the period. */
  lastEventId: string | null;
}

async function passesFilter(stores: Stores, { target, paths }: Recovery, event: ScannedEvent): Promise<boolean> {
  const { filter } = target.webhook;
  if (!filter) return true;
  const content = event.data === null ? await stores.events.get(event.id) : event;
  return !!content?.data && new FilterSubject(content.data, parseMetadata(content.metadata), paths).passes(filter);
}

/** The events whose delivery to the webhook a fan-out has still to write. They were not missed. */
async function owedEvents({ fanOuts }: Stores, { webhook }: Target, first: string, last: string): Promise<Set<string>> {
  const owed: string[] = [];
  for (const id of await fanOuts.idsBetween(webhook.workspaceId, first, last)) {
    const fanOut = await fanOuts.get(id);
    if (fanOut) owed.push(...eventsOwedTo(fanOut.plan, webhook.id));
  }
  return new Set(owed);
}

async function findStep(stores: Stores, recovery: Recovery, after: string): Promise<Step> {
  const { target, until, eventId } = recovery;
  const { id: webhookId, workspaceId, filter, events: patterns } = target.webhook;
  const scanned = await stores.events.scan({ workspaceId, after, until, limit: STEP.events, withContent: !!filter });
  let bytes = 0;
  const taken = scanned.filter((event) => !filter || (bytes += event.bytes) - event.bytes < STEP.bytes);
  const lastEventId = taken.at(-1)?.id ?? null;
  const events = eventId === undefined ? taken : taken.filter(({ id }) => id === eventId);
  // In this order, a delivery that a fan-out writes meanwhile is seen by one of the two.
  const owed = await owedEvents(stores, target, after, lastEventId ?? after);
  const deliveries = await stores.queue.lock(events.map((event) => deliveryIdOf(event.id, webhookId)));
  const existing = new Set(deliveries.map((delivery) => delivery.id));
  const missed: ScannedEvent[] = [];
  for (const event of recovery.includeMissed ? events : []) {
    if (owed.has(event.id) || existing.has(deliveryIdOf(event.id, webhookId))) continue;
    const isSubscribed =
      matchesType(patterns, event.typeKey, event.origin === "built_in") &&
      sharesChannel(target.webhook.channels, parseChannels(event.channels));
    if (eventId !== undefined || (isSubscribed && (await passesFilter(stores, recovery, event)))) missed.push(event);
  }
  const failed = deliveries.filter((delivery) => delivery.status === "failed");
  return { failed, retrying: recovery.includePending ? deliveries.filter(isRetrying) : [], missed, lastEventId };
}

/** A retry that is sent early gets its attempt back, so that its schedule lasts as long as it would have. */
export function dueEarly(delivery: DeliveryRow, at: number, now: number): DeliveryRow {
  // One that is due may be under way, and its result counts only if its place in the schedule is unchanged.
  const isEarly = (delivery.nextAttemptAt ?? 0) > now + SOON_DUE_MS;
  return { ...delivery, nextAttemptAt: at, scheduleUsed: Math.max(delivery.scheduleUsed - Number(isEarly), 0) };
}

/** Adds deliveries to the progress of the recovery that began at `startedAt`, which becomes the latest. */
export function withRecovered(health: Health, startedAt: number, queued: number): Health {
  if (health.recoveryStartedAt === startedAt) return { ...health, recoveryTotal: health.recoveryTotal + queued };
  return { ...health, recoveryStartedAt: startedAt, recoveryTotal: queued, recoverySucceeded: 0, recoveryFailed: 0 };
}

async function queueStep(stores: Stores, recovery: Recovery, after: string, now: number): Promise<Step> {
  const { target, startedAt } = recovery;
  const { webhook, format } = target;
  await stores.pruning.holdOff();
  await stores.erasure.holdOff(webhook.workspaceId);
  // The lock also makes two recoveries of one webhook take turns, so each sees what the other queued.
  const [health] = await stores.health.lock([webhook.id]);
  if (!health) return { failed: [], retrying: [], missed: [], lastEventId: null };
  const step = await findStep(stores, recovery, after);
  const queued = step.failed.length + step.retrying.length + step.missed.length;
  if (queued === 0) return step;

  const tally = new Tally();
  const to = { webhookId: webhook.id, formatVersion: format.version };
  const fresh = step.missed.map((event) => newDeliveryRow(event, to, startedAt));
  for (const delivery of fresh) tally.count(delivery, "pending", 1);
  const restarted = step.failed.map((before) => {
    const again: DeliveryRow = {
      ...before,
      status: "pending",
      scheduleUsed: 0,
      nextAttemptAt: startedAt,
      cancelledAt: null,
      cancelReason: null,
    };
    tally.move(before, again);
    return again;
  });
  await stores.queue.enqueue(fresh);
  await stores.queue.saveSchedules([...restarted, ...step.retrying.map((row) => dueEarly(row, startedAt, now))]);
  await stores.health.save([withRecovered(health, startedAt, queued)]);
  await stores.counters.add(tally);
  return step;
}

/**
 * Queues failed and missed events again, oldest first. What it queues all falls due at the same moment, so it goes out in
 * publish order, and those still due at that moment are the ones that remain.
 */
export async function recover(
  work: QueueWork,
  request: RecoveryRequest,
): Promise<Record<"failed" | "missed" | "pending", number>> {
  const { database, clock } = work.services;
  const { workspaceId, filter } = request.target.webhook;
  const recovery = { ...request, startedAt: clock.now(), paths: dataPathsOf([filter]) };
  const counts = { failed: 0, missed: 0, pending: 0 };
  await work.walk(workspaceId, idBoundary("evt", request.since), async (after) => {
    const step = request.dryRun
      ? await findStep(database.stores, recovery, after)
      : await work.write(request.target, (stores) => queueStep(stores, recovery, after, clock.now()));
    counts.failed += step.failed.length;
    counts.missed += step.missed.length;
    counts.pending += step.retrying.length;
    return step.lastEventId;
  });
  return counts;
}
