import type { Tone } from "@/components/ui/badge";
import { countOf, formatSpan } from "@/components/ui/quantities";
import type { Delivery } from "@/lib/contracts/operations/deliveries";
import type { Webhook } from "@/lib/contracts/webhook";

/** What of its webhook can keep a pending delivery waiting. */
export type WebhookState = Pick<Webhook, "active" | "paused_until">;

export function statusLabel({ status, schedule, redelivering }: Delivery): { label: string; tone: Tone } {
  if (redelivering) return { label: "Sending", tone: "accent" };
  if (status === "succeeded") return { label: "Succeeded", tone: "success" };
  if (status === "failed") return { label: "Failed", tone: "danger" };
  return schedule.used > 0 ? { label: "Retrying", tone: "warning" } : { label: "Queued", tone: "neutral" };
}

/** The schedule's time, or later while the receiver's `Retry-After` is being honoured. */
export function nextAttemptTime({ next_attempt_at }: Delivery, webhook?: WebhookState): number {
  return Math.max(...[next_attempt_at, webhook?.paused_until].map((time) => (time ? Date.parse(time) : 0)));
}

function describeWait(delivery: Delivery, now: number, webhook?: WebhookState): string {
  const { schedule } = delivery;
  const made = schedule.used > 0 ? `attempt ${schedule.used} of ${schedule.total}, ` : "";
  if (webhook?.active === false) return `${made}webhook disabled`;
  const wait = nextAttemptTime(delivery, webhook) - now;
  const which = made ? `${made}next` : "first attempt";
  return wait >= 1000 ? `${which} in ${formatSpan(wait)}` : `${which} is due`;
}

/** Exactly where a delivery stands: "attempt 3 of 10, next in 28 min", or "gave up after 10". */
export function describeProgress(delivery: Delivery, now: number, webhook?: WebhookState): string {
  const { status, schedule, attempt_count, last_attempt } = delivery;
  if (status === "pending") return describeWait(delivery, now, webhook);
  if (status === "succeeded") {
    return last_attempt?.error ? `redelivery failed (attempt ${attempt_count})` : `attempt ${attempt_count}`;
  }
  if (schedule.total === 0) return "test, not retried";
  const others = attempt_count - schedule.used;
  return `gave up after ${schedule.used}${others > 0 ? `, ${countOf(attempt_count, "attempt")} in all` : ""}`;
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
