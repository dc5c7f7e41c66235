import type { Tone } from "@/components/ui/badge";
import { countOf, formatSpan } from "@/components/ui/quantities";
import { isPullUrl } from "@/components/webhooks/webhook-name";
import type { Delivery } from "@/lib/contracts/operations/deliveries";
import type { Webhook } from "@/lib/contracts/webhook";

/** What of its webhook can keep a pending delivery waiting. */
export type WebhookState = Pick<Webhook, "active" | "paused_until">;

export function statusLabel(delivery: Delivery): { label: string; tone: Tone } {
  const { status, schedule, redelivering, cancelled_at } = delivery;
  if (redelivering) return { label: isPullUrl(delivery.webhook_url) ? "Queued" : "Sending", tone: "accent" };
  if (status === "succeeded") return { label: "Succeeded", tone: "success" };
  // Nobody chose this end, so it shows as the loss that it is.
  if (delivery.cancel_reason === "retention") return { label: "Failed", tone: "danger" };
  if (cancelled_at) return { label: "Cancelled", tone: "neutral" };
  if (status === "failed") return { label: "Failed", tone: "danger" };
  return schedule.used > 0 ? { label: "Retrying", tone: "warning" } : { label: "Queued", tone: "neutral" };
}

/** The schedule's time, or later while the receiver's `Retry-After` is being honoured. */
export function nextAttemptTime({ next_attempt_at }: Delivery, webhook?: WebhookState): number {
  return Math.max(...[next_attempt_at, webhook?.paused_until].map((time) => (time ? Date.parse(time) : 0)));
}

function describeWait(delivery: Delivery, now: number, webhook?: WebhookState): string {
  const { schedule } = delivery;
  const failed = schedule.used > 0 && `Attempt ${schedule.used} of ${schedule.total} failed`;
  if (webhook?.active === false) return failed ? `${failed}, webhook is disabled` : "Webhook is disabled";
  const wait = nextAttemptTime(delivery, webhook) - now;
  if (wait < 1000 && isPullUrl(delivery.webhook_url))
    return failed ? `${failed}, waiting for a consumer` : "Waiting for a consumer";
  const when = wait >= 1000 ? `in ${formatSpan(wait)}` : "is due";
  return failed ? `${failed}, retry ${when}` : `First attempt ${when}`;
}

function describeFailure({ schedule, attempt_count, last_attempt, cancel_reason }: Delivery): string {
  if (cancel_reason === "retention") return "Expired while the webhook was disabled";
  if (cancel_reason === "erased") return "Ended when its data was erased";
  if (cancel_reason)
    return `Cancelled ${attempt_count > 0 ? `after ${countOf(attempt_count, "attempt")}` : "before any attempt"}`;
  if (schedule.total === 0) return "Tests are not retried";
  const others = attempt_count - schedule.used;
  // A recovery starts a new schedule, so attempts outside the present one need not be manual.
  if (others === 0 || last_attempt?.trigger !== "manual") return `Failed after ${countOf(attempt_count, "attempt")}`;
  return `Failed after ${countOf(schedule.used, "attempt")}, and ${countOf(others, "manual retry", "manual retries")}`;
}

/** Exactly where a delivery stands: "Attempt 3 of 10 failed, retry in 28 min", or "Failed after 10 attempts". */
export function describeProgress(delivery: Delivery, now: number, webhook?: WebhookState): string {
  const { status, attempt_count, last_attempt } = delivery;
  if (status === "pending") return describeWait(delivery, now, webhook);
  if (status === "failed") return describeFailure(delivery);
  return last_attempt?.error
    ? `Redelivery failed on attempt ${attempt_count}`
    : `Delivered on attempt ${attempt_count}`;
}

const SOON_MS = 1_000;
const RARELY_MS = 15_000;

/** How long until it is worth asking about these deliveries again. */
export function refreshDelay(deliveries: readonly Delivery[], now: number): number {
  const delays = deliveries.map((delivery) => {
    if (delivery.redelivering) return SOON_MS / 2;
    return delivery.status === "pending" ? Math.max(SOON_MS, nextAttemptTime(delivery) - now) : RARELY_MS;
  });
  return Math.min(RARELY_MS, ...delays);
}
