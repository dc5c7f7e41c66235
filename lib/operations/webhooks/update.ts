import { isDeepStrictEqual } from "node:util";
import type { WebhookRow } from "@/db/stores/webhooks";
import { storedChannels } from "@/lib/contracts/labels";
import type { ParsedInputOf } from "@/lib/contracts/operation";
import { webhooksUpdate } from "@/lib/contracts/operations/webhooks";
import { configureDestination, targetOf } from "@/lib/delivery/destinations/kinds";
import { type Credentials, openCredentials, sealCredentials } from "@/lib/delivery/registry/credentials";
import type { Target } from "@/lib/delivery/registry/target";
import { type AuditSubject, implement, type Implementation } from "../context";
import { reachWebhook } from "../reach";
import {
  checkHeaders,
  checkUrls,
  requireFreeNames,
  requireOfferedFormat,
  requireRoomFor,
  requireRoomUnder,
  requireStillThere,
} from "./checks";
import { presentWebhook } from "./present";

type Changes = Omit<ParsedInputOf<typeof webhooksUpdate>, "id">;

function orKeep<Value>(given: Value | undefined, stored: Value): Value {
  return given === undefined ? stored : given;
}

function withChanges(row: WebhookRow, changes: Changes, now: number): WebhookRow {
  const switched = changes.active !== undefined && changes.active !== (row.disabledReason === null);
  return {
    ...row,
    events: orKeep(changes.events, row.events),
    channels: storedChannels(orKeep(changes.channels, row.channels)),
    uid: orKeep(changes.uid, row.uid),
    metadata: orKeep(changes.metadata, row.metadata),
    description: orKeep(changes.description, row.description),
    filter: orKeep(changes.filter, row.filter),
    retrySchedule: orKeep(changes.retry_schedule, row.retrySchedule),
    timeoutSeconds: orKeep(changes.timeout_seconds, row.timeoutSeconds),
    rateLimit: orKeep(changes.rate_limit, row.rateLimit),
    ordered: orKeep(changes.ordered, row.ordered),
    catchUp: orKeep(changes.catch_up, row.catchUp),
    ...(switched && { disabledReason: changes.active ? null : "manual", disabledAt: changes.active ? null : now }),
    updatedAt: now,
  };
}

/** When it changes, earlier failures no longer say anything about the webhook. */
function wayToReceiver({ url, oauth, tls }: Credentials): string {
  return JSON.stringify({ url, oauth, tls });
}

export const updateWebhook: Implementation = implement(webhooksUpdate, async ({ id, ...changes }, context) => {
  const { services } = context;
  const { keyring, registry, clock, database } = services;
  const seen = await registry.targetOf(await reachWebhook(context, id));
  const formatName = changes.format ?? seen.webhook.format;
  const formatChanged = formatName.toLowerCase() !== seen.webhook.format;
  const format = formatChanged ? await requireOfferedFormat(context, formatName) : seen.format;

  // A client that sends back the masked URL that it read means to keep the real one.
  const input = changes.url === seen.shownUrl ? { ...changes, url: undefined } : changes;
  const configure = (before: Target): ReturnType<typeof configureDestination> & { headers: Record<string, string> } => {
    const stored = before.credentials.headers;
    const headers = changes.headers || formatChanged ? checkHeaders(changes.headers ?? stored, stored, format) : stored;
    return { ...configureDestination({ input, before, format, headers, now: clock.now() }), headers };
  };
  const checked = configure(seen);
  await checkUrls(context, checked.urlsToCheck);

  const subject = (row: WebhookRow): AuditSubject => {
    const { url, headers, metadata, auth, tls, ...plain } = changes;
    const { destination } = targetOf(row, openCredentials(keyring, row), format);
    const shown = destination.show(clock.now());
    const details = {
      ...plain,
      ...(url && { url: destination.shownUrl }),
      ...(headers && { headers: Object.keys(headers) }),
      ...(metadata && { metadata: Object.keys(metadata) }),
      ...(auth !== undefined && { auth: shown.auth?.token_url ?? null }),
      ...(tls !== undefined && { tls: shown.tls ?? null }),
    };
    return { workspaceId: row.workspaceId, target: id, details };
  };
  const saved = await context.change(subject, async (stores) => {
    const before = await reachWebhook(context, id, stores);
    const stored = openCredentials(keyring, before);
    // Another edit may have come between, and its secrets must not follow this one's URL unchecked.
    const destination = isDeepStrictEqual(before, seen.webhook)
      ? checked
      : configure(targetOf(before, stored, seen.format));
    const { secret, previousSecret } = stored;
    const credentials = { ...destination.credentials, headers: destination.headers, secret, previousSecret };
    const after = { ...withChanges(before, changes, clock.now()), ...destination.columns };
    after.sealed = sealCredentials(keyring, id, credentials);
    if (formatChanged) {
      await requireStillThere(stores, format);
      await requireRoomUnder(stores, before.workspaceId, format);
      after.format = format.definition.name;
    }
    if (after.uid !== before.uid) await requireFreeNames(stores, after);
    await requireRoomFor(stores, after, before);
    await stores.webhooks.update(id, after);

    const enabled = before.disabledReason !== null && after.disabledReason === null;
    if (enabled || wayToReceiver(credentials) !== wayToReceiver(stored)) await stores.health.forgetFailures(id);
    return after;
  });
  if (saved.disabledReason === null) database.signal({ kind: "due", webhookIds: [id] });
  return presentWebhook(services, saved);
});
