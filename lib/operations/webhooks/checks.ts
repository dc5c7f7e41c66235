import type { Stores } from "@/db/stores";
import type { WebhookRow } from "@/db/stores/webhooks";
import { holdsMask, MASK } from "@/lib/contracts/destination";
import { describeBytes, LIMITS } from "@/lib/contracts/limits";
import { type FieldError, invalidField, invalidFields, Problem } from "@/lib/contracts/problem";
import type { UrlToCheck } from "@/lib/delivery/destinations/destination";
import type { VersionedFormat } from "@/lib/delivery/registry/format-version";
import { customHeaderProblem } from "@/lib/delivery/send";
import { presets } from "@/lib/formats";
import type { Context, Services } from "../context";
import { offeredFormats } from "../formats/read";

function unknownFormat(name: string, path: string): Problem {
  return invalidField(path, `There is no format ${JSON.stringify(name)}. GET /formats lists them.`);
}

/** `path` names the field in an error. */
export async function requireFormat({ registry }: Services, name: string, path = "format"): Promise<VersionedFormat> {
  const format = await registry.format(name.toLowerCase());
  if (!format) throw unknownFormat(name, path);
  return format;
}

/** As `requireFormat`, for a webhook. To a portal link, a format that it is not offered does not exist. */
export async function requireOfferedFormat(context: Context, name: string): Promise<VersionedFormat> {
  if ((await offeredFormats(context))?.has(name.toLowerCase()) === false) throw unknownFormat(name, "format");
  return requireFormat(context.services, name);
}

/** For the transaction that starts to use a format: it may have been deleted since `requireFormat`. */
export async function requireStillThere(stores: Stores, format: VersionedFormat, path = "format"): Promise<void> {
  const { name } = format.definition;
  if (!presets.some((preset) => preset.name === name) && !(await stores.formats.get(name)))
    throw unknownFormat(name, path);
}

/** A workspace's own limit counts before the format's, and a change of format does not touch it. */
export async function requireRoomUnder(
  stores: Stores,
  workspaceId: string,
  { definition }: VersionedFormat,
): Promise<void> {
  const { name, max_webhooks: limit } = definition;
  if (limit === null || (await stores.workspaces.get(workspaceId))?.maxWebhooks !== null) return;
  const count = await stores.webhooks.count(workspaceId);
  if (count <= limit) return;
  const detail = `The format ${name} allows ${limit.toLocaleString("en")} webhooks in a workspace, and this one has ${count.toLocaleString("en")}.`;
  throw new Problem("webhook_limit", `${detail} Delete some, or set the workspace's max_webhooks.`);
}

/** A webhook up to this size is saved whatever the total. */
const SMALL_WEBHOOK_BYTES = 2 * 1024;

function storedBytes({ sealed, events, filter, channels, metadata }: WebhookRow): number {
  const texts = [events, filter, channels, metadata].map((value) => (value ? JSON.stringify(value) : ""));
  return Buffer.byteLength(sealed + texts.join(""));
}

/**
 * Every process keeps a workspace's webhooks in memory. A save that grows none of them always passes, and so does a
 * small webhook, of which staff may allow a workspace any number.
 */
export async function requireRoomFor(stores: Stores, after: WebhookRow, before?: WebhookRow): Promise<void> {
  const bytes = storedBytes(after);
  const growth = bytes - (before ? storedBytes(before) : 0);
  if (growth <= 0 || bytes <= SMALL_WEBHOOK_BYTES) return;
  if ((await stores.webhooks.totalBytes(after.workspaceId)) + growth <= LIMITS.webhookBytesPerWorkspace) return;
  const limit = describeBytes(LIMITS.webhookBytesPerWorkspace);
  const detail = `The filters, event patterns, headers and certificates of this workspace's webhooks would pass their limit of ${limit} together.`;
  throw new Problem("webhook_limit", `${detail} Shorten some, or delete a webhook.`);
}

export async function requireFreeNames(
  stores: Stores,
  { id, workspaceId, uid, importedId }: WebhookRow,
): Promise<void> {
  for (const [path, name] of Object.entries({ uid, imported_id: importedId })) {
    if (name !== null && ((await stores.webhooks.idOf(workspaceId, name)) ?? id) !== id)
      throw invalidField(path, "Another webhook of this workspace has this as its id or its uid.", "conflict");
  }
}

/** It may look up names, so it runs before the transaction. */
export async function checkUrls({ services, actor, owner }: Context, urls: readonly UrlToCheck[] = []): Promise<void> {
  for (const { path, url, allowHttp } of urls) {
    const refusal = await services.guard.checkOnSave(url, { allowHttp, workspaceId: owner });
    if (!refusal) continue;
    if (actor.kind === "portal") {
      // The guard's advice is about settings, which a customer cannot reach.
      const message = `Webhooks cannot be sent to ${url.origin}. Use an https:// URL on the public internet.`;
      throw invalidField(path, message, "destination_refused");
    }
    const errors = [{ path, message: refusal.message }];
    throw new Problem("destination_refused", refusal.message, { errors, allowNetwork: refusal.allow ?? undefined });
  }
}

/** Gives the headers to store. A masked value stands for the one in `stored`. */
export function checkHeaders(
  given: Record<string, string>,
  stored: Record<string, string>,
  format: VersionedFormat,
): Record<string, string> {
  const storedValues = new Map(Object.entries(stored).map(([name, value]) => [name.toLowerCase(), value]));
  const headers = new Map<string, [name: string, value: string]>();
  const errors: FieldError[] = [];

  function problemWith(name: string, value: string | undefined): string | null {
    const key = name.toLowerCase();
    if (value === undefined) return "This is the mask, and there is no stored value to keep. Send the real value.";
    if (value !== storedValues.get(key) && holdsMask(value))
      return `This has the mask in it. Send the real value, or only ${MASK} to keep the stored one.`;
    if (headers.has(key)) return "This header is given twice.";
    if (format.ownedHeaders.has(key)) return `The format ${format.definition.name} sets this header itself.`;
    return customHeaderProblem(name, value);
  }

  for (const [typedName, typedValue] of Object.entries(given)) {
    const name = typedName.trim();
    const value = /^\*{3,}$/.test(typedValue.trim()) ? storedValues.get(name.toLowerCase()) : typedValue;
    const message = problemWith(name, value);
    if (message) errors.push({ path: `headers.${name}`, message });
    else headers.set(name.toLowerCase(), [name, value ?? ""]);
  }
  if (errors.length > 0) throw invalidFields(errors);
  return Object.fromEntries(headers.values());
}
