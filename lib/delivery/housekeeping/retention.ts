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

/** Gives, for each of the workspaces, the time before which its history goes. */
async function cutoffsOf(
  { workspaces }: Stores,
  { now, retention_days }: Retention,
  owners: readonly { workspaceId: string }[],
): Promise<(workspaceId: string) => number> {
  const own = await workspaces.retentionDaysOf(owners.map(({ workspaceId }) => workspaceId));
  return (workspaceId) => Math.floor(now - (own.get(workspaceId) ?? retention_days) * DAY_MS);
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
  const [lastWorkspaceId = "", lastEventId] = after.split(" ");
  const begun = lastEventId === undefined ? [] : [{ workspaceId: lastWorkspaceId, id: lastEventId }];
  const starts = [...begun, ...(await stores.pruning.oldestEvents(lastWorkspaceId, OWNERS_PER_STEP))];
  const cutoffOf = await cutoffsOf(stores, retention, starts);
  const events: OldEvent[] = [];
  for (const { workspaceId, id } of starts) {
    const cutoff = cutoffOf(workspaceId);
    const range = { after: workspaceId === lastWorkspaceId ? id : "", before: Math.min(cutoff, keptFrom) };
    if (events.length >= STEP_ROWS || timeOfId(id) >= range.before) continue;
    const old = await stores.pruning.oldEvents(workspaceId, range, STEP_ROWS - events.length);
    events.push(...old.map((event) => ({ ...event, cutoff })));
  }
  return { events, end: starts.at(-1)?.workspaceId ?? null };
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

function placeOf(owner: CounterOwner | undefined): string | undefined {
  return owner?.webhookId === WHOLE_WORKSPACE ? owner.workspaceId : owner?.webhookId;
}

function pruneCountersOf(ownersAfter: (stores: Stores, after: string) => Promise<CounterOwner[]>): Prune {
  return async (stores, retention, after) => {
    // A counter reaches zero only when the removal of its deliveries has been folded into it.
    if (after === "") await stores.counters.fold();
    const found = await ownersAfter(stores, after);
    const cutoffOf = await cutoffsOf(stores, retention, found);
    const owners = found.map((owner) => ({ ...owner, beforeHour: hourOf(cutoffOf(owner.workspaceId)) }));
    const minutesBefore = retention.now - HOUR_MS;
    for (const owner of await stores.pruning.ownersOfOldCounters(owners, minutesBefore)) {
      const hasMore =
        (await stores.counters.rollUpMinutes(owner, minutesBefore, STEP_ROWS)) ||
        (await stores.pruning.removeOldCounters(owner, owner.beforeHour, STEP_ROWS));
      if (hasMore) return placeOf(owners[owners.indexOf(owner) - 1]) ?? after;
    }
    return placeOf(owners.at(-1)) ?? null;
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

/** Whether the step that led here found old events. */
export function isAmongEvents({ after }: PrunePosition): boolean {
  return after.includes(" ");
}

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
