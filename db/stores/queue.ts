import type { BulkWrite, DueTimes, QueuedDelivery, QueueRead } from "../engine";
import type { Row } from "../schema";
import { Store } from "./store";

export type DeliveryRow = Row<"deliveries">;
/** An attempt as it was made. Recording adds the rest. */
export type AttemptRow = Omit<Row<"attempts">, "workspaceId" | "loggedAt">;

const INSERT_DELIVERIES: BulkWrite = { table: "deliveries", kind: "insert" };
const INSERT_ATTEMPTS: BulkWrite = { table: "attempts", kind: "insert" };
const SAVE_PROGRESS: BulkWrite = {
  table: "deliveries",
  kind: "update",
  keys: ["id"],
  values: ["status", "attemptCount", "scheduleUsed", "manualRequests", "nextAttemptAt", "lastAttemptAt"],
};

const SAVE_SCHEDULE: BulkWrite = {
  ...SAVE_PROGRESS,
  values: ["status", "scheduleUsed", "manualRequests", "nextAttemptAt", "cancelledAt", "cancelReason", "erasedAt"],
};

/** The hot path: queueing, claiming and recording. A caller that changes a status also moves the counters. */
export class QueueStore extends Store {
  enqueue(deliveries: readonly DeliveryRow[]): Promise<void> {
    return this.statements.bulk(INSERT_DELIVERIES, deliveries);
  }

  findDueWebhooks(owner: string, dueBy: number): Promise<{ webhookId: string; manual: boolean }[]> {
    return this.statements.findDueWebhooks(owner, dueBy);
  }

  /** Takes or renews leases on webhooks, and answers with those that `owner` now holds. */
  claim(owner: string, webhookIds: readonly string[], leaseMs: number): Promise<string[]> {
    return this.statements.takeLeases(owner, webhookIds, leaseMs);
  }

  release(owner: string, webhookIds: readonly string[]): Promise<void> {
    return this.statements.releaseLeases(owner, webhookIds);
  }

  read(reads: readonly QueueRead[], due: DueTimes): Promise<QueuedDelivery[][]> {
    return this.statements.readQueues(reads, due);
  }

  lock(deliveryIds: readonly string[]): Promise<DeliveryRow[]> {
    return this.statements.lockDeliveries(deliveryIds);
  }

  saveProgress(deliveries: readonly DeliveryRow[]): Promise<void> {
    return this.statements.bulk(SAVE_PROGRESS, deliveries);
  }

  /** For a change that no attempt made: recovering a delivery, cancelling it or erasing it. */
  saveSchedules(deliveries: readonly DeliveryRow[]): Promise<void> {
    return this.statements.bulk(SAVE_SCHEDULE, deliveries);
  }

  logAttempts(attempts: readonly Row<"attempts">[]): Promise<void> {
    return this.statements.bulk(INSERT_ATTEMPTS, attempts);
  }
}
