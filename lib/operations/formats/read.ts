import type { Row } from "@/db/schema";
import type { Stores } from "@/db/stores";
import { formatDefinitionSchema } from "@/lib/contracts/format-definition";
import { type Format, formatsGet, formatsList } from "@/lib/contracts/operations/formats";
import { notFound } from "@/lib/contracts/problem";
import { presets } from "@/lib/formats";
import { implement, type Implementation } from "../context";
import { readPage } from "../paging";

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

export const listFormats: Implementation = implement(formatsList, (input, { services }) =>
  readPage(input, {
    async read({ limit, before: after = "" }) {
      const custom = (await services.database.stores.formats.listAfter(after, limit)).map(presentCustom);
      const builtIn = presets.map((preset): Format => ({ ...preset, preset: true }));
      return [...builtIn.filter((preset) => positionOf(preset) > after), ...custom];
    },
    positionOf,
    present: (formats) => formats,
  }),
);

export const getFormat: Implementation = implement(formatsGet, async ({ name }, { services }) => {
  const format = await findFormat(services.database.stores, name);
  if (!format) throw notFound("format", name);
  return format;
});
