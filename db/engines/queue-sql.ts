import { INLINE_DATA_BYTES, type QueueRead } from "../engine";

/** Twice what a lease is taken for, so that a statement which was slow to run takes no fresh lease for a stale one. */
const LONGEST_LEASE_MS = 30_000;

/** A lease that ends further ahead than any could was taken before the clock stepped back, and is not waited for. */
export function leaseHasEnded(expiresAt: string, now: string): string {
  return `${expiresAt} not between ${now} + 1 and ${now} + ${LONGEST_LEASE_MS}`;
}

export const READ_FAN_OUT_PROGRESS = `select next_event_id as "nextEventId", next_webhook as "nextWebhook" from fan_outs`;

const EVENT_BYTES = "e.data_bytes + coalesce(octet_length(e.metadata), 0)";

function ifSmall(column: string): string {
  return `case when ${EVENT_BYTES} <= ${INLINE_DATA_BYTES} then ${column} end`;
}

/** Every delivery of the webhook with an id before this is written. A fan-out may still owe later ones. */
function writtenUpTo(webhookId: string): string {
  return `coalesce((
    select 'dlv_' || substr(min(f.next_event_id), 5) from fan_outs f
    where f.workspace_id = (select w.workspace_id from webhooks w where w.id = ${webhookId})), '~')`;
}

/** The fields of a `QueuedDelivery` that come from a delivery `d`, and those from its event `e`. */
export const QUEUED_FIELDS = {
  delivery: `d.id, d.webhook_id as "webhookId", d.format_version as "formatVersion", d.attempt_count as "attemptCount",
    d.schedule_used as "scheduleUsed", d.next_attempt_at as "nextAttemptAt"`,
  event: `e.type, e.origin, e.created_at as "createdAt", ${EVENT_BYTES} as bytes, ${ifSmall("e.metadata")} as metadata,
    ${ifSmall("e.data")} as data`,
};

interface QueueOrder {
  index: string;
  /** Given the placeholders of the two `DueTimes` and of the webhook's id. */
  condition: (dueBy: string, firstAttemptsBy: string, webhookId: string) => string;
  order: string;
}

export const QUEUE_ORDERS: Record<QueueRead["mode"], QueueOrder> = {
  due: {
    index: "deliveries_due",
    condition: (dueBy, firstAttemptsBy) =>
      `d.next_attempt_at <= ${firstAttemptsBy} and (d.schedule_used = 0 or d.next_attempt_at <= ${dueBy})`,
    order: "d.next_attempt_at, d.id",
  },
  first: {
    index: "deliveries_by_webhook",
    condition: (_dueBy, _firstAttemptsBy, webhookId) => `d.status = 'pending' and d.id < ${writtenUpTo(webhookId)}`,
    order: "d.id",
  },
  manual: { index: "deliveries_manual", condition: () => "d.manual_requests > 0", order: "d.id" },
};
