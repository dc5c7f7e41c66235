import type { DeliveryStatus } from "@/lib/contracts/operations/deliveries";
import { timeOfId } from "../ids";
import type { Row } from "../schema";

// A counter's row is for one slot of time. Writers count by the minute, and housekeeping later adds old minutes to their
// hours. Both share a column: an hour is its number since 1970, and a minute is its number negated.

export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;

export interface CounterOwner {
  webhookId: string;
  workspaceId: string;
}

/** In place of a webhook's id: the row counts the whole workspace. */
export const WHOLE_WORKSPACE = "";
export const INSTALLATION: CounterOwner = { webhookId: "*", workspaceId: "*" };

export type Counts = Omit<Row<"deliveryCounts">, keyof CounterOwner | "slot">;

export const NO_COUNTS: Readonly<Counts> = {
  pending: 0,
  succeeded: 0,
  failed: 0,
  retrying: 0,
  undelivered: 0,
  attemptsSucceeded: 0,
  attemptsFailed: 0,
};

export function addCounts<Total extends Counts>(total: Total, more: Counts): Total {
  total.pending += more.pending;
  total.succeeded += more.succeeded;
  total.failed += more.failed;
  total.retrying += more.retrying;
  total.undelivered += more.undelivered;
  total.attemptsSucceeded += more.attemptsSucceeded;
  total.attemptsFailed += more.attemptsFailed;
  return total;
}

/** Each bucket is this much wider than the one before, so its middle is within 10% of any time in it. */
const BUCKET_GROWTH = 1.2;

export function hourOf(time: number): number {
  return Math.floor(time / HOUR_MS);
}

export function minuteSlotOf(time: number): number {
  return -Math.floor(time / MINUTE_MS);
}

export function startOfSlot(slot: number): number {
  return slot < 0 ? -slot * MINUTE_MS : slot * HOUR_MS;
}

export function middleOfBucket(bucket: number): number {
  return Math.round(BUCKET_GROWTH ** bucket);
}

function bucketOf(durationMs: number): number {
  return Math.round(Math.log(Math.max(durationMs, 1)) / Math.log(BUCKET_GROWTH));
}

type Delivery = Row<"deliveries">;
type Counted = Pick<Delivery, "id" | "workspaceId" | "webhookId">;

export function isRetrying({ status, attemptCount }: Delivery): boolean {
  return status === "pending" && attemptCount > 0;
}

/**
 * Whether a recovery has it to send. A test, which nobody is owed, is the only delivery that fails without an automatic
 * attempt or being cancelled.
 */
function isUndelivered(delivery: Delivery): boolean {
  const { status, scheduleUsed, cancelledAt, erasedAt } = delivery;
  if (erasedAt !== null) return false;
  return status === "failed" ? scheduleUsed > 0 || cancelledAt !== null : isRetrying(delivery);
}

/** Gathers one transaction's changes to the counters. */
export class Tally {
  private readonly counts = new Map<string, Row<"deliveryCounts">>();
  private readonly times = new Map<string, Row<"responseTimes">>();
  private lastCounts: Row<"deliveryCounts"> | undefined;
  private lastTimes: Row<"responseTimes"> | undefined;

  /** For deliveries that have had no attempt. */
  count(delivery: Counted, status: DeliveryStatus, change: number): void {
    this.countsOf(delivery, minuteSlotOf(timeOfId(delivery.id)))[status] += change;
  }

  /** Without `after`, the delivery is removed. */
  move(before: Delivery, after: Delivery | null): void {
    const counts = this.countsOf(before, minuteSlotOf(timeOfId(before.id)));
    counts[before.status]--;
    if (isRetrying(before)) counts.retrying--;
    if (isUndelivered(before)) counts.undelivered--;
    if (!after) return;
    counts[after.status]++;
    if (isRetrying(after)) counts.retrying++;
    if (isUndelivered(after)) counts.undelivered++;
  }

  attempt(
    owner: CounterOwner,
    log: Pick<Row<"attempts">, "startedAt" | "durationMs" | "statusCode" | "errorCode">,
  ): void {
    const slot = minuteSlotOf(log.startedAt);
    this.countsOf(owner, slot)[log.errorCode === null ? "attemptsSucceeded" : "attemptsFailed"]++;
    if (log.statusCode !== null) this.timesOf(owner, slot, bucketOf(log.durationMs)).count++;
  }

  /** Adds the totals of the workspaces and the installation. */
  finish(): { counts: Row<"deliveryCounts">[]; times: Row<"responseTimes">[] } {
    for (const row of [...this.counts.values()]) {
      addCounts(this.countsOf({ webhookId: WHOLE_WORKSPACE, workspaceId: row.workspaceId }, row.slot), row);
      addCounts(this.countsOf(INSTALLATION, row.slot), row);
    }
    for (const { workspaceId, slot, bucket, count } of [...this.times.values()]) {
      this.timesOf({ webhookId: WHOLE_WORKSPACE, workspaceId }, slot, bucket).count += count;
      this.timesOf(INSTALLATION, slot, bucket).count += count;
    }
    return { counts: [...this.counts.values()], times: [...this.times.values()] };
  }

  // A group is mostly runs of the same webhook and minute, so the row before is tried before a key is built.
  private countsOf({ webhookId, workspaceId }: CounterOwner, slot: number): Row<"deliveryCounts"> {
    let row = this.lastCounts;
    if (row?.webhookId === webhookId && row.workspaceId === workspaceId && row.slot === slot) return row;
    const key = `${webhookId || `~${workspaceId}`} ${slot}`;
    row = this.counts.get(key);
    if (!row) this.counts.set(key, (row = { webhookId, workspaceId, slot, ...NO_COUNTS }));
    return (this.lastCounts = row);
  }

  private timesOf({ webhookId, workspaceId }: CounterOwner, slot: number, bucket: number): Row<"responseTimes"> {
    let row = this.lastTimes;
    const isSame = row?.webhookId === webhookId && row.workspaceId === workspaceId && row.slot === slot;
    if (isSame && row?.bucket === bucket) return row;
    const key = `${webhookId || `~${workspaceId}`} ${slot} ${bucket}`;
    row = this.times.get(key);
    if (!row) this.times.set(key, (row = { webhookId, workspaceId, slot, bucket, count: 0 }));
    return (this.lastTimes = row);
  }
}
