import type { Webhook } from "@/lib/client";
import { clip, printFields, shortTime } from "./terminal";

function statusOf({ active, disabled_reason, failing }: Webhook): string {
  if (!active) return disabled_reason === "manual" ? "disabled" : `disabled (${disabled_reason})`;
  return failing ? "failing" : "active";
}

function lastResultOf({ stats }: Webhook): string {
  return String(stats.last_status_code ?? stats.last_error?.code ?? "-");
}

export const WEBHOOK_COLUMNS: Record<string, (webhook: Webhook) => string> = {
  ID: (webhook) => webhook.id,
  STATUS: statusOf,
  LAST: lastResultOf,
  EVENTS: (webhook) => clip(webhook.events.join(","), 32),
  URL: (webhook) => webhook.url,
};

export function printWebhook(webhook: Webhook & { secret?: string }): void {
  const { stats, retry_schedule: waits, previous_secret_expires_at: overlapEnd } = webhook;
  printFields({
    ID: webhook.id,
    URL: webhook.url,
    Description: webhook.description,
    Workspace: webhook.workspace,
    Status: statusOf(webhook),
    Events: webhook.events.join(", "),
    Filter: webhook.filter && JSON.stringify(webhook.filter),
    Format: webhook.format,
    Headers: Object.keys(webhook.headers).join(", "),
    Retries: waits.length > 0 ? `after ${waits.join(", ")} s` : "none",
    Timeout: `${webhook.timeout_seconds} s`,
    "Rate limit": webhook.rate_limit && `${webhook.rate_limit} a second`,
    Ordered: webhook.ordered && "yes",
    Deliveries: `${stats.succeeded} succeeded, ${stats.failed} failed, ${stats.pending} pending`,
    "Last attempt": stats.last_attempt_at && `${lastResultOf(webhook)} at ${shortTime(stats.last_attempt_at)}`,
    "Last error": stats.last_error?.message,
    "Old secret ends": overlapEnd && shortTime(overlapEnd),
    "Public key": webhook.public_key,
    Secret: webhook.secret,
  });
}
