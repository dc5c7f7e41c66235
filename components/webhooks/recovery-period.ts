import type { Webhook } from "@/lib/contracts/webhook";

const HOUR = 3_600_000;

export interface RecoveryPeriod {
  label: string;
  since: string;
}

/** The periods to offer, the likeliest first. None starts before the webhook existed. */
export function recoveryPeriods(
  webhook: Pick<Webhook, "failing_since" | "disabled_at" | "created_at">,
  now: number,
): RecoveryPeriod[] {
  const from = (label: string, time: number): RecoveryPeriod => ({
    label,
    since: new Date(Math.max(time, Date.parse(webhook.created_at))).toISOString(),
  });
  const recent = [
    from("The last 24 hours", now - 24 * HOUR),
    from("The last 7 days", now - 168 * HOUR),
    from("Since the webhook was added", 0),
  ];
  // A period goes by when events were published, which is before their first attempt failed.
  if (webhook.failing_since)
    return [from("Since the failures began", Date.parse(webhook.failing_since) - HOUR), ...recent];
  if (webhook.disabled_at) return [from("Since it was disabled", Date.parse(webhook.disabled_at) - HOUR), ...recent];
  return recent;
}
