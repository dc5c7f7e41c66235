import { timeOfId } from "@/db/ids";
import type { Stores } from "@/db/stores";
import type { EventSize } from "@/db/stores/pruning";
import type { DeliveryRow } from "@/db/stores/queue";
import { type CounterOwner, HOUR_MS, hourOf, INSTALLATION, Tally, WHOLE_WORKSPACE } from "@/db/stores/tally";
import type { Settings } from "@/lib/contracts/operations/settings";
import { removeDeliveries } from "./remove-deliveries";
import { eventsOfOneStep, STEP_ROWS } from "./step-size";

const DAY_MS = 86_400_000;
const OWNERS_PER_STEP = 20;

interface Retention extends Pick<Settings, "retention_days" | "audit_retention_days"> {
  now: number;
  /** Events from this time on stay, however old they are. */
  keepEventsFrom?: number;
}

/** One step of pruning, from the place after `after`. Gives where to go on, or null at the end. */
type Prune = (stores: Stores, retention: Retention, after: string) => Promise<string | null>;

interface OldEvent extends EventSize {
  cutoff: number;
}

/** The workspace's history that ended before this time goes. */
async function cutoffOf({ workspaces }: Stores, { now, retention_days }: Retention, id: string): Promise<number> {
  const days = (await workspaces.get(id))?.retentionDays ?? retention_days;
  return Math.floor(now - days * DAY_MS);
}

/**
 * Looks through some workspaces in the order of their ids. `after` is the last workspace that is done, or a workspace and
 * its last event that is done, with a space between them. `end` is the last workspace that this looked at, or null.
 */
async function findOldEvents(
  stores: Stores,
  retention: Retention,
  after: string,
): Promise<{ events: OldEvent[]; end: string | null }> {
  // An event whose deliveries are still to be written has no pending one to keep it.
  const owed = await stores.fanOuts.oldestId();
  const keptFrom = Math.min(owed === undefined ? Infinity : timeOfId(owed), retention.keepEventsFrom ?? Infinity);
  const events: OldEvent[] = [];
  let [workspaceId = "", afterEventId]: (string | undefined)[] = after.split(" ");
  for (let looked = 0; looked < OWNERS_PER_STEP && events.length < STEP_ROWS; looked++) {
    const next = afterEventId === undefined ? await stores.pruning.nextWorkspaceWithEvents(workspaceId) : workspaceId;
    if (next === undefined) return { events, end: null };
    workspaceId = next;
    const cutoff = await cutoffOf(stores, retention, workspaceId);
    const range = { after: afterEventId ?? "", before: Math.min(cutoff, keptFrom) };
    const old = await stores.pruning.oldEvents(workspaceId, range, STEP_ROWS - events.length);
    events.push(...old.map((event) => ({ ...event, cutoff })));
    afterEventId = undefined;
  }
  return { events, end: workspaceId };
}

function isWaiting({ status, manualRequests }: DeliveryRow): boolean {
  return status === "pending" || manualRequests > 0;
}

/** A disabled webhook would hold its deliveries, and so their events, for ever. Gives all deliveries as they now stand. */
async function endThoseOfDisabled(stores: Stores, deliveries: DeliveryRow[], now: number): Promise<DeliveryRow[]> {
  const disabled = await stores.pruning.disabledAmong(deliveries.filter(isWaiting).map(({ webhookId }) => webhookId));
  const tally = new Tally();
  const ended: DeliveryRow[] = [];
  const all = deliveries.map((before) => {
    if (!isWaiting(before) || !disabled.has(before.webhookId)) return before;
    const ending = { status: "failed", nextAttemptAt: null, cancelledAt: now, cancelReason: "retention" } as const;
    const after: DeliveryRow = { ...before, manualRequests: 0, ...(before.status === "pending" && ending) };
    tally.move(before, after);
    ended.push(after);
    return after;
  });
  await stores.queue.saveSchedules(ended);
  await stores.counters.add(tally);
  return all;
}

function keepsItsEvent(delivery: DeliveryRow, cutoff: number): boolean {
  // One that retention itself ended stays for another period, in which it can be seen and recovered.
  const expiredAt = delivery.cancelReason === "retention" ? (delivery.cancelledAt ?? 0) : 0;
  return isWaiting(delivery) || Math.max(delivery.lastAttemptAt ?? 0, expiredAt) >= cutoff;
}

// An event goes with all of its deliveries or not at all: recovery would take a pruned delivery for a missed one.
const pruneEvents: Prune = async (stores, retention, after) => {
  const { events, end } = await findOldEvents(stores, retention, after);
  const step = await eventsOfOneStep(stores, events);
  const last = step.at(-1)?.event;
  if (!last) return end;

  const locked = await stores.queue.lock(step.flatMap(({ deliveries }) => deliveries.map(({ id }) => id)));
  const rows = new Map((await endThoseOfDisabled(stores, locked, retention.now)).map((row) => [row.id, row]));
  const ended = step
    .map(({ event, deliveries }) => ({ event, deliveries: deliveries.flatMap(({ id }) => rows.get(id) ?? []) }))
    .filter(({ event, deliveries }) => !deliveries.some((row) => keepsItsEvent(row, event.cutoff)));
  await removeDeliveries(
    stores,
    ended.flatMap(({ deliveries }) => deliveries),
  );
  await stores.pruning.removeEvents(ended.map(({ event }) => event.id));
  return `${last.workspaceId} ${last.id}`;
};

function pruneCountersOf(ownersAfter: (stores: Stores, after: string) => Promise<CounterOwner[]>): Prune {
  return async (stores, retention, after) => {
    let done: string | null = null;
    // A counter reaches zero only when the removal of its deliveries has been folded into it.
    if (after === "") await stores.counters.fold();
    for (const owner of await ownersAfter(stores, after)) {
      const cutoff = await cutoffOf(stores, retention, owner.workspaceId);
      if (await stores.counters.rollUpMinutes(owner, retention.now - HOUR_MS, STEP_ROWS)) return done ?? after;
      if (await stores.pruning.removeOldCounters(owner, hourOf(cutoff), STEP_ROWS)) return done ?? after;
      done = owner.webhookId === WHOLE_WORKSPACE ? owner.workspaceId : owner.webhookId;
    }
    return done;
  };
}

const pruneAuditLog: Prune = async ({ audit }, { now, audit_retention_days: days }) => {
  const removed = days === null ? 0 : await audit.removeBefore(Math.floor(now - days * DAY_MS), STEP_ROWS);
  return removed === STEP_ROWS ? "" : null;
};

const STAGES: readonly Prune[] = [
  pruneEvents,
  pruneCountersOf(async ({ pruning }, after) => {
    const webhooks = await pruning.webhooksAfter(after, OWNERS_PER_STEP);
    return webhooks.map(({ id, workspaceId }) => ({ webhookId: id, workspaceId }));
  }),
  pruneCountersOf(async ({ pruning }, after) => {
    const ids = await pruning.workspacesAfter(after, OWNERS_PER_STEP);
    return ids.map((workspaceId) => ({ webhookId: WHOLE_WORKSPACE, workspaceId }));
  }),
  pruneCountersOf(async (_stores, after) => (after === "" ? [INSTALLATION] : [])),
  pruneAuditLog,
];

/** How far a pass over the history has come. */
export interface PrunePosition {
  readonly stage: number;
  readonly after: string;
}

export const PRUNE_START: PrunePosition = { stage: 0, after: "" };

/** Removes some of what is old. Gives where to go on, or null when the pass is complete. */
export async function pruneStep(
  stores: Stores,
  retention: Retention,
  { stage, after }: PrunePosition,
): Promise<PrunePosition | null> {
  const next = (await STAGES[stage]?.(stores, retention, after)) ?? null;
  if (next !== null) return { stage, after: next };
  return stage + 1 < STAGES.length ? { stage: stage + 1, after: "" } : null;
}
