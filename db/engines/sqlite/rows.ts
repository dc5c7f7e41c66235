import type { QueuedDelivery } from "../../engine";
import type { Row } from "../../schema";

// better-sqlite3 makes an object one property at a time, which costs more than the query. So the two reads that
// every delivery goes through take arrays, in the order of `QUEUED_DELIVERY_FIELDS` and of the table's columns.

export function toQueuedDelivery(row: unknown[]): QueuedDelivery {
  return {
    id: row[0],
    webhookId: row[1],
    formatVersion: row[2],
    attemptCount: row[3],
    scheduleUsed: row[4],
    nextAttemptAt: row[5],
    type: row[6],
    origin: row[7],
    createdAt: row[8],
    bytes: row[9],
    metadata: row[10],
    data: row[11],
  } satisfies Record<keyof QueuedDelivery, unknown> as QueuedDelivery;
}

export function toDeliveryRow(row: unknown[]): Row<"deliveries"> {
  return {
    id: row[0],
    workspaceId: row[1],
    webhookId: row[2],
    typeKey: row[3],
    formatVersion: row[4],
    status: row[5],
    attemptCount: row[6],
    scheduleUsed: row[7],
    manualRequests: row[8],
    nextAttemptAt: row[9],
    lastAttemptAt: row[10],
    cancelledAt: row[11],
    cancelReason: row[12],
    erasedAt: row[13],
  } satisfies Record<keyof Row<"deliveries">, unknown> as Row<"deliveries">;
}
