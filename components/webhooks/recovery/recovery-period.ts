import type { Webhook } from "@/lib/contracts/webhook";

const HOUR = 3_600_000;

interface RecoveryPeriod {
  label: string;
  since: string;
}

/** The periods to offer, the likeliest first. None brings in events from before the webhook existed. */
export function recoveryPeriods(
  webhook: Pick<Webhook, "disabled_at" | "created_at"> & { undelivered_since: string | null },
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
  const disabledAt = webhook.disabled_at ? Date.parse(webhook.disabled_at) : Infinity;
  const oldest = webhook.undelivered_since;
  // A recovery can have given it events from before it was added, so this period is not cut short.
  if (oldest && Date.parse(oldest) < disabledAt)
    return [{ label: "Since the oldest undelivered event", since: oldest }, ...recent];
  // An event that was published just before can have been matched just after.
  return webhook.disabled_at ? [from("Since it was disabled", disabledAt - 1_000), ...recent] : recent;
}
