import type { Row } from "@/db/schema";
import type { Stores } from "@/db/stores";
import { formatDefinitionSchema } from "@/lib/contracts/format-definition";
import { type Format, formatsGet, formatsList, webhooksVerificationCode } from "@/lib/contracts/operations/formats";
import { notFound } from "@/lib/contracts/problem";
import { presets, verificationCode } from "@/lib/formats";
import { type Context, implement, type Implementation } from "../context";
import { readPage } from "../paging";
import { reachWebhook } from "../reach";

const PRESET_NAMES = presets.map(({ name }) => name);

function presentCustom(row: Row<"formats">): Format {
  return { ...formatDefinitionSchema.parse(row.definition), preset: false };
}

/** As in the registry, a custom format goes before a preset that a later release gave the same name. */
export async function findFormat(stores: Stores, name: string): Promise<Format | undefined> {
  const custom = await stores.formats.get(name);
  if (custom) return presentCustom(custom);
  const preset = presets.find((each) => each.name === name);
  return preset && { ...preset, preset: true };
}

/** A preset's position starts with a mark that sorts before every name. */
function positionOf({ name, preset }: Format): string {
  return preset ? `#${String(presets.findIndex((each) => each.name === name)).padStart(3, "0")}` : name;
}

/** The names of the formats that the caller may see and choose. Null means all, as for everyone but portal links. */
export async function offeredFormats({ actor, services: { registry } }: Context): Promise<Set<string> | null> {
  const { portal_formats: chosen, default_format } = registry.settings;
  if (actor.kind !== "portal" || actor.workspaceId === null || chosen === null) return null;
  return new Set([(await registry.workspace(actor.workspaceId))?.format ?? default_format, ...chosen]);
}

export const listFormats: Implementation = implement(formatsList, async (input, context) => {
  const { formats } = context.services.database.stores;
  const offered = await offeredFormats(context);
  return readPage(input, {
    async read({ limit, before: after = "" }) {
      const custom = (await formats.listAfter(after, limit, offered && [...offered])).map(presentCustom);
      const taken = new Set((await formats.listAfter("", presets.length, PRESET_NAMES)).map((row) => row.name));
      const builtIn = presets
        .filter(({ name }) => !taken.has(name))
        .map((preset): Format => ({ ...preset, preset: true }));
      return [...builtIn.filter((one) => positionOf(one) > after && (offered?.has(one.name) ?? true)), ...custom];
    },
    positionOf,
    present: (page) => page,
  });
});

export const getFormat: Implementation = implement(formatsGet, async ({ name }, context) => {
  const { stores } = context.services.database;
  const format = await findFormat(stores, name);
  const isOffered = (await offeredFormats(context))?.has(name) ?? true;
  // A customer can still read the format that staff gave one of its webhooks.
  if (format && (isOffered || (await stores.webhooks.anyHasFormat(context.actor.workspaceId, name)))) return format;
  throw notFound("format", name);
});

export const getVerificationCode: Implementation = implement(webhooksVerificationCode, async ({ id }, context) => {
  const { format, credentials } = await context.services.registry.targetOf(await reachWebhook(context, id));
  return { data: verificationCode(format, { webhookId: id, secret: credentials.secret }) };
});
