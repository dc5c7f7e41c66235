import type { Webhook } from "@/lib/client";
import type { Columns } from "./listing";
import { clip, printFields, shortTime } from "./terminal";

function statusOf({ active, disabled_reason, failing }: Webhook): string {
  if (!active) return disabled_reason === "manual" ? "disabled" : `disabled (${disabled_reason})`;
  return failing ? "failing" : "active";
}

function lastResultOf({ stats }: Webhook): string {
  return String(stats.last_status_code ?? stats.last_error?.code ?? (stats.last_attempt_at ? "acknowledged" : "-"));
}

/** A test can succeed while deliveries fail, and its 200 must not stand for a webhook that is down. */
function isLastResultMisleading({ health, stats }: Webhook): boolean {
  return health === "down" && stats.last_error === null;
}

function causeOf({ last_failure }: Webhook): string {
  return String(last_failure?.status_code ?? last_failure?.error.code ?? "-");
}

/** New columns go at the end, because scripts pick the others by their position. */
export const WEBHOOK_COLUMNS: Columns<Webhook> = {
  ID: (webhook) => webhook.id,
  STATUS: statusOf,
  LAST: (webhook) => (isLastResultMisleading(webhook) ? causeOf(webhook) : lastResultOf(webhook)),
  EVENTS: (webhook) => clip(webhook.events.join(","), 32),
  URL: (webhook) => webhook.url,
  HEALTH: (webhook) => webhook.health,
  UNDELIVERED: (webhook) => String(webhook.stats.undelivered),
  CAUSE: causeOf,
  PENDING: (webhook) => String(webhook.stats.pending),
};

export function printWebhook(webhook: Webhook & { secret?: string; pull_token?: string }): void {
  const { stats, retry_schedule: waits, previous_secret_expires_at: overlapEnd, last_failure: failure } = webhook;
  const { auth, tls } = webhook;
  const testNote = isLastResultMisleading(webhook) && !webhook.pull ? " (a test)" : "";
  printFields({
    ID: webhook.id,
    Uid: webhook.uid,
    "Imported ID": webhook.imported_id,
    URL: webhook.url,
    Description: webhook.description,
    Workspace: webhook.workspace,
    Status: statusOf(webhook),
    Health: webhook.down_since ? `down since ${shortTime(webhook.down_since)}` : webhook.health,
    Cause: failure && `${failure.error.message} (${shortTime(failure.at)})`,
    Paused: webhook.paused_until && `until ${shortTime(webhook.paused_until)}, as the receiver asked with Retry-After`,
    Events: webhook.events.join(", "),
    Channels: webhook.channels.join(", "),
    Filter: webhook.filter && JSON.stringify(webhook.filter),
    Metadata: Object.keys(webhook.metadata).length > 0 && JSON.stringify(webhook.metadata),
    Format: webhook.format,
    Headers: Object.keys(webhook.headers).join(", "),
    OAuth2: auth && `the client ${auth.client_id} at ${auth.token_url}${auth.scope ? `, for ${auth.scope}` : ""}`,
    Audience: auth?.audience,
    "Token params":
      auth &&
      Object.entries(auth.params)
        .map((pair) => pair.join("="))
        .join(", "),
    Certificate: tls?.subject,
    "Certificate ends": tls?.expires_at && `${tls.expires_at.slice(0, 10)}${tls.expires_soon ? " (replace it)" : ""}`,
    Authorities: tls?.authorities.join("; "),
    Retries: waits.length > 0 ? `after ${waits.join(", ")} s` : "none",
    Timeout: `${webhook.timeout_seconds} s`,
    "Rate limit": webhook.rate_limit && `${webhook.rate_limit} a second`,
    Ordered: webhook.ordered && "yes",
    "Catch up": webhook.catch_up && "yes",
    Deliveries: `${stats.succeeded} succeeded, ${stats.failed} failed, ${stats.pending} pending`,
    Undelivered: stats.undelivered > 0 && stats.undelivered,
    "Last attempt":
      stats.last_attempt_at && `${lastResultOf(webhook)} at ${shortTime(stats.last_attempt_at)}${testNote}`,
    "Last error": stats.last_error?.message,
    "Old secret ends": overlapEnd && shortTime(overlapEnd),
    "Public key": webhook.public_key,
    Secret: webhook.secret,
    "Pull token": webhook.pull_token,
  });
}
