import { eventIdOf } from "@/db/ids";
import type { Health } from "@/db/stores/health";
import type { DeliveryRow } from "@/db/stores/queue";
import type { BuiltInEventType } from "@/lib/contracts/event-patterns";
import { toTimestamp } from "@/lib/contracts/fields";
import type { DisabledReason } from "@/lib/contracts/webhook";
import { errorOf, type Failure, type FinishedAttempt } from "../courier";
import { withoutQuote } from "../erasure/remains";
import type { EventRows } from "../publish/event-rows";
import type { Subscriptions } from "../publish/subscriptions";
import type { Target } from "../registry/target";

const ENDINGS: readonly BuiltInEventType[] = ["webhook.delivered", "webhook.failed"];

function raise(
  rows: EventRows,
  subscriptions: Subscriptions,
  type: BuiltInEventType,
  target: Target,
  details: () => object,
): void {
  const { id, workspaceId } = target.webhook;
  // A webhook hears of its own deliveries, but not that it is down or disabled, which it could not receive.
  const hears = ({ webhookId }: { webhookId: string }): boolean => webhookId !== id || ENDINGS.includes(type);
  if (!subscriptions.toType(type, true).some(hears)) return;
  const data = JSON.stringify({ webhook_id: id, url: target.shownUrl, ...details() });
  const draft = { workspaceId, type, origin: "built_in", data, dataBytes: Buffer.byteLength(data) } as const;
  rows.add(draft, subscriptions.matchAtOnce(draft).filter(hears));
}

function outcomeOf(log: Omit<Failure["log"], "deliveryId">): object {
  return { status_code: log.statusCode, error: errorOf({ ...log, errorMessage: withoutQuote(log) }) };
}

/** The most webhooks that the end of one delivery is matched against. */
export function subscribersOfEndings(subscriptions: Subscriptions): number {
  return Math.max(
    subscriptions.toType("webhook.delivered", true).length,
    subscriptions.toType("webhook.failed", true).length,
  );
}

/** `webhook.delivered` or `webhook.failed`. The deliveries of tests and of built-in events raise none. */
export function raiseDeliveryEnded(
  rows: EventRows,
  subscriptions: Subscriptions,
  delivery: DeliveryRow,
  attempt: FinishedAttempt,
): void {
  if (attempt.parcel.origin !== "published") return;
  raise(
    rows,
    subscriptions,
    delivery.status === "succeeded" ? "webhook.delivered" : "webhook.failed",
    attempt.target,
    () => ({
      delivery_id: delivery.id,
      event_id: eventIdOf(delivery.id),
      event_type: attempt.parcel.type,
      attempt_count: delivery.attemptCount,
      ...outcomeOf(attempt.log),
    }),
  );
}

export function raiseWebhookDisabled(
  rows: EventRows,
  subscriptions: Subscriptions,
  reason: DisabledReason,
  attempt: Failure,
): void {
  raise(rows, subscriptions, "webhook.disabled", attempt.target, () => ({
    reason,
    disabled_at: toTimestamp(attempt.finishedAt),
    ...outcomeOf(attempt.log),
  }));
}

export function raiseWebhookDown(
  rows: EventRows,
  subscriptions: Subscriptions,
  target: Target,
  health: Health,
  pending: number,
): void {
  raise(rows, subscriptions, "webhook.down", target, () => ({
    down_since: toTimestamp(health.outageSince),
    pending,
    ...outcomeOf({
      statusCode: health.causeStatusCode,
      errorCode: health.causeErrorCode,
      errorMessage: health.causeErrorMessage,
    }),
  }));
}

export function raiseWebhookRecovered(
  rows: EventRows,
  subscriptions: Subscriptions,
  target: Target,
  health: Health,
  now: number,
): void {
  raise(rows, subscriptions, "webhook.recovered", target, () => ({
    down_since: toTimestamp(health.outageSince),
    recovered_at: toTimestamp(now),
  }));
}
