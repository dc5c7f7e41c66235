import { eventIdOf } from "@/db/ids";
import type { AttemptHead, LoggedDelivery } from "@/db/stores/deliveries";
import type { AttemptRow } from "@/db/stores/queue";
import { toTimestamp } from "@/lib/contracts/fields";
import type { Attempt, AttemptSummary, Delivery } from "@/lib/contracts/operations/deliveries";
import { errorOf } from "@/lib/delivery/courier";
import type { Target } from "@/lib/delivery/registry/target";
import type { Services } from "../context";

export function presentAttemptSummary(attempt: AttemptHead): AttemptSummary {
  return {
    number: attempt.number,
    trigger: attempt.trigger,
    started_at: toTimestamp(attempt.startedAt),
    duration_ms: attempt.durationMs,
    status_code: attempt.statusCode,
    error: errorOf(attempt),
  };
}

function parseHeaders(text: string): Record<string, string> {
  return JSON.parse(text) as Record<string, string>;
}

export function presentResponse(attempt: AttemptRow): Attempt["response"] {
  const { responseHeaders, responseBody, responseTruncated: truncated } = attempt;
  return responseHeaders === null
    ? null
    : { headers: parseHeaders(responseHeaders), body: responseBody ?? "", truncated };
}

export function presentAttempt(attempt: AttemptRow, body: Pick<Attempt["request"], "body" | "same_body_as">): Attempt {
  return {
    ...presentAttemptSummary(attempt),
    request: { url: attempt.requestUrl, headers: parseHeaders(attempt.requestHeaders), ...body },
    response: presentResponse(attempt),
  };
}

function presentDelivery({ delivery, event, lastAttempt }: LoggedDelivery, target: Target): Delivery {
  const { scheduleUsed: used, status } = delivery;
  const cancelledAt = status === "failed" ? delivery.cancelledAt : null;
  // The schedule may have been shortened since; a pending delivery still has an attempt to come.
  const total = Math.max(target.retrySchedule.length + 1, status === "pending" ? used + 1 : used);
  return {
    id: delivery.id,
    workspace: delivery.workspaceId,
    event_id: eventIdOf(delivery.id),
    event_type: event.type,
    origin: event.origin,
    webhook_id: delivery.webhookId,
    webhook_url: target.shownUrl,
    status,
    cancelled_at: toTimestamp(cancelledAt),
    cancel_reason: cancelledAt === null ? null : (delivery.cancelReason ?? "manual"),
    erased_at: toTimestamp(delivery.erasedAt),
    attempt_count: delivery.attemptCount,
    schedule: { used, total: event.origin === "test" ? 0 : total },
    redelivering: delivery.manualRequests > 0,
    next_attempt_at: toTimestamp(delivery.nextAttemptAt),
    last_attempt: lastAttempt && presentAttemptSummary(lastAttempt),
    created_at: toTimestamp(event.createdAt),
  };
}

/** Leaves out those of deleted webhooks. */
export async function presentDeliveries({ registry }: Services, rows: LoggedDelivery[]): Promise<Delivery[]> {
  const targets = await registry.targets(rows.map((row) => row.delivery.webhookId));
  return rows.flatMap((row) => {
    const target = targets.get(row.delivery.webhookId);
    return target ? [presentDelivery(row, target)] : [];
  });
}
