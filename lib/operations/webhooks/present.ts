import type { Stores } from "@/db/stores";
import { type Health, healthStateOf } from "@/db/stores/health";
import { addCounts, type Counts, HOUR_MS, hourOf, NO_COUNTS } from "@/db/stores/tally";
import type { WebhookRow } from "@/db/stores/webhooks";
import { toTimestamp } from "@/lib/contracts/fields";
import type { Webhook } from "@/lib/contracts/webhook";
import { errorOf } from "@/lib/delivery/courier";
import { isInOverlap, maskValues, type Target } from "@/lib/delivery/registry/target";
import type { Context, Services } from "../context";
import { scan, workspaceNameOf } from "../reach";

const HOURS_SHOWN = 24;
/** Each is decrypted, and has its key prepared. */
export const WEBHOOKS_PER_TURN = 20;

function presentStats(health: Health | undefined, periods: (Counts & { period: number })[]): Webhook["stats"] {
  const { succeeded, failed, pending, undelivered } = periods.reduce(addCounts, { ...NO_COUNTS });
  const byHour = new Map(periods.map((counts) => [counts.period, counts]));
  return {
    succeeded,
    failed,
    pending,
    undelivered,
    last_status_code: health?.lastStatusCode ?? null,
    last_attempt_at: toTimestamp(health?.lastAttemptAt ?? null),
    last_error: health ? errorOf({ errorCode: health.lastErrorCode, errorMessage: health.lastErrorMessage }) : null,
    last_24_hours: Array.from({ length: HOURS_SHOWN }, (_, hour) => {
      const { succeeded, failed, pending, retrying } = byHour.get(hour) ?? NO_COUNTS;
      return { succeeded, failed, pending, retrying };
    }),
  };
}

function presentHealth(
  webhook: WebhookRow,
  health: Health | undefined,
  now: number,
): Pick<Webhook, "health" | "down_since" | "last_failure"> {
  const state = healthStateOf(webhook, health, now);
  if (!health || state === "healthy") return { health: state, down_since: null, last_failure: null };
  const { causeAt, causeDeliveryId, causeStatusCode } = health;
  const error = errorOf({ errorCode: health.causeErrorCode, errorMessage: health.causeErrorMessage });
  return {
    health: state,
    down_since: state === "down" ? toTimestamp(health.outageSince ?? health.downAt) : null,
    last_failure:
      error && causeAt !== null
        ? { at: toTimestamp(causeAt), delivery_id: causeDeliveryId, status_code: causeStatusCode, error }
        : null,
  };
}

function present(
  target: Target,
  workspaceName: string,
  health: Health | undefined,
  stats: Webhook["stats"],
  now: number,
): Webhook {
  const { webhook, format, credentials } = target;
  const pausedUntil = health?.pausedUntil ?? 0;
  return {
    id: webhook.id,
    uid: webhook.uid,
    imported_id: webhook.importedId,
    workspace: webhook.workspaceId,
    workspace_name: workspaceName,
    url: target.shownUrl,
    inbox: false,
    pull: false,
    auth: null,
    tls: null,
    ...target.destination.show(now),
    events: webhook.events,
    channels: webhook.channels ?? [],
    description: webhook.description,
    metadata: webhook.metadata ?? {},
    active: webhook.disabledReason === null,
    disabled_reason: webhook.disabledReason,
    disabled_at: toTimestamp(webhook.disabledAt),
    format: webhook.format,
    headers: maskValues(credentials.headers),
    filter: webhook.filter,
    retry_schedule: [...target.retrySchedule],
    timeout_seconds: target.timeoutSeconds,
    from_format: [
      ...(webhook.retrySchedule === null ? (["retry_schedule"] as const) : []),
      ...(webhook.timeoutSeconds === null ? (["timeout_seconds"] as const) : []),
    ],
    rate_limit: webhook.rateLimit,
    ordered: webhook.ordered,
    catch_up: webhook.catchUp,
    secret_readable: webhook.secretReadable,
    public_key: format.publicKey(credentials.secret),
    previous_secret_expires_at: isInOverlap(target, now) ? toTimestamp(webhook.previousSecretExpiresAt) : null,
    rotation: {
      sends_both_signatures: format.sendsBothSignatures,
      default_overlap_seconds: format.defaultOverlapSeconds,
    },
    ...presentHealth(webhook, health, now),
    failing: health?.gaveUp ?? false,
    failing_since: toTimestamp(health?.failingSince ?? null),
    paused_until: pausedUntil > now ? toTimestamp(pausedUntil) : null,
    stats,
    created_at: toTimestamp(webhook.createdAt),
    updated_at: toTimestamp(webhook.updatedAt),
  };
}

async function presentWebhooks(
  services: Services,
  rows: WebhookRow[],
  { counters, health }: Stores,
): Promise<Webhook[]> {
  if (rows.length === 0) return [];
  const { registry, clock, turns } = services;
  const ids = rows.map((row) => row.id);
  const now = clock.now();
  const healths = new Map((await health.getMany(ids)).map((row) => [row.webhookId, row]));
  const periods = new Map(ids.map((id) => [id, [] as (Counts & { period: number })[]]));
  const lastHours = { since: (hourOf(now) - HOURS_SHOWN + 1) * HOUR_MS, eachMs: HOUR_MS };
  for (const counts of await counters.ofWebhooks(ids, lastHours)) periods.get(counts.webhookId)?.push(counts);

  const webhooks: Webhook[] = [];
  for (const row of rows) {
    if (rows.length > 1 && webhooks.length % WEBHOOKS_PER_TURN === 0) await turns.next(row.workspaceId);
    const stats = presentStats(healths.get(row.id), periods.get(row.id) ?? []);
    const workspaceName = await workspaceNameOf(services, row.workspaceId);
    webhooks.push(present(await registry.targetOf(row), workspaceName, healths.get(row.id), stats, now));
  }
  return webhooks;
}

/** In the order of the ids. Each webhook has a counter for every hour, so a list of them is a scan. */
export function readWebhooks(context: Context, workspaceId: string | null, ids: string[]): Promise<Webhook[]> {
  return scan(context, { workspaceId }, async (stores) => {
    const rows = new Map((await stores.webhooks.getMany(ids)).map((row) => [row.id, row]));
    return presentWebhooks(
      context.services,
      ids.flatMap((id) => rows.get(id) ?? []),
      stores,
    );
  });
}

export async function presentWebhook(services: Services, row: WebhookRow): Promise<Webhook> {
  return (await presentWebhooks(services, [row], services.database.stores))[0] as Webhook;
}
