import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { InputOf } from "@/lib/contracts/operation";
import { catalogueSpell } from "@/lib/contracts/operations/unlisted";
import type { webhooksUpdate } from "@/lib/contracts/operations/webhooks";
import { invalidField } from "@/lib/contracts/problem";
import type { Webhook } from "@/lib/contracts/webhook";
import { metadataField } from "./applications";
import { type Call, unsupported } from "./route";

/** Svix takes a secret with or without its prefix, and gives it back with it. */
export const secretField = z
  .string()
  .refine((secret) => !secret.startsWith("whsk_"), {
    error: "Hookline does not support Ed25519 keys here.",
    abort: true,
  })
  .regex(/^(?:whsec_)?[A-Za-z0-9+/]{32,100}={0,2}$/, "Must be whsec_ and 24 to 75 bytes in base64.")
  .transform((secret) => `whsec_${Buffer.from(secret.replace(/^whsec_/, ""), "base64").toString("base64")}`);

export const headersField = z.record(z.string(), z.string());

export const namesField = z.array(z.string()).min(1, "Must not be empty. Send null for none.").nullish();
const rateField = z.int().min(1, "Must be 1 or more.").nullish();

/** Version 1 of the SDKs says `filterTypes` and `rateLimit`, and version 2 `eventTypes` and `throttleRate`. */
export const endpointIn = z.strictObject({
  url: z.string(),
  description: z.string().nullish(),
  uid: z.string().nullish(),
  disabled: z.boolean().nullish(),
  filterTypes: namesField,
  eventTypes: namesField,
  channels: namesField,
  rateLimit: rateField,
  throttleRate: rateField,
  metadata: metadataField.nullish(),
  secret: secretField.nullish(),
  headers: headersField.nullish(),
  version: unsupported("Every endpoint has version 1.", 1),
});
export type EndpointFields = Partial<z.output<typeof endpointIn>>;

export const ENDPOINT_FIELDS = { events: "eventTypes", rate_limit: "throttleRate", imported_id: "path.endpoint_id" };

/** What a PUT gives the fields that it leaves out. It keeps the secret and the headers. */
export const BLANK_ENDPOINT: EndpointFields = {
  description: null,
  uid: null,
  disabled: null,
  eventTypes: null,
  channels: null,
  throttleRate: null,
  metadata: null,
};

function eitherOf<Value>(name: string, newer: Value | null | undefined, older: Value | null | undefined): typeof newer {
  if (newer && older && !isDeepStrictEqual(newer, older))
    throw invalidField(`body.${name}`, "Differs from the same field under its older name.");
  return newer ?? (older === undefined ? newer : older);
}

/** An absent field stays absent, and null stands for the default. */
function orDefault<Value>(value: Value | null | undefined, fallback: Value): Value | undefined {
  return value === null ? fallback : value;
}

export function webhookFieldsOf(body: EndpointFields): Omit<InputOf<typeof webhooksUpdate>, "id"> {
  return {
    url: body.url,
    description: orDefault(body.description, ""),
    uid: body.uid,
    active: body.disabled === undefined ? undefined : !body.disabled,
    events: orDefault(eitherOf("eventTypes", body.eventTypes, body.filterTypes), ["*"]),
    channels: orDefault(body.channels, []),
    rate_limit: eitherOf("throttleRate", body.throttleRate, body.rateLimit),
    metadata: orDefault(body.metadata, {}),
    headers: body.headers ?? undefined,
  };
}

export function endpointIdOf({ id, imported_id }: Pick<Webhook, "id" | "imported_id">): string {
  return imported_id ?? id;
}

/** A webhook keeps its event types in lower case, and a program expects them back as it wrote them. */
export async function endpointPresenter(call: Call, webhooks: Webhook[]): Promise<(webhook: Webhook) => object> {
  const patterns = [...new Set(webhooks.flatMap(({ events }) => events))].filter((pattern) => !pattern.endsWith("*"));
  const names = patterns.length > 0 ? await call(catalogueSpell, { patterns: patterns.join() }) : undefined;
  return (webhook) => {
    const { uid, url, description, events, channels, metadata } = webhook;
    const eventTypes = events.includes("*") ? null : events.map((pattern) => names?.get(pattern) ?? pattern);
    const rate = webhook.rate_limit && Math.ceil(webhook.rate_limit);
    return {
      id: endpointIdOf(webhook),
      uid,
      url,
      description,
      disabled: !webhook.active,
      eventTypes,
      filterTypes: eventTypes,
      channels: channels.length > 0 ? channels : null,
      rateLimit: rate,
      throttleRate: rate,
      version: 1,
      metadata,
      createdAt: webhook.created_at,
      updatedAt: webhook.updated_at,
    };
  };
}
