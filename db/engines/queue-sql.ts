import { INLINE_DATA_BYTES, type QueueRead } from "../engine";

/** The fields of a `QueuedDelivery`, from a delivery `d` and its event `e`. */
export const QUEUED_DELIVERY_FIELDS = `
  d.id, d.webhook_id as "webhookId", d.format_version as "formatVersion", d.attempt_count as "attemptCount",
  d.schedule_used as "scheduleUsed", d.next_attempt_at as "nextAttemptAt", e.type, e.origin, e.metadata,
  e.data_bytes as "dataBytes", case when e.data_bytes <= ${INLINE_DATA_BYTES} then e.data end as data`;

interface QueueOrder {
  index: string;
  /** Given the placeholder of the `dueBy` time. */
  condition: (dueBy: string) => string;
  order: string;
}

export const QUEUE_ORDERS: Record<QueueRead["mode"], QueueOrder> = {
  due: {
    index: "deliveries_due",
    condition: (dueBy) => `d.next_attempt_at <= ${dueBy}`,
    order: "d.next_attempt_at, d.id",
  },
  first: { index: "deliveries_by_webhook", condition: () => "d.status = 'pending'", order: "d.id" },
  manual: { index: "deliveries_manual", condition: () => "d.manual_requests > 0", order: "d.id" },
};
