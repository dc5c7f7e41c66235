import type { Row } from "@/db/schema";
import type { Stores } from "@/db/stores";
import type { Sized } from "@/db/stores/store";
import { typeKeyOf } from "@/lib/contracts/event-patterns";
import { textOrNull } from "@/lib/contracts/event-type";
import { toTimestamp } from "@/lib/contracts/fields";
import { LIMITS } from "@/lib/contracts/limits";
import {
  type CatalogueEntry,
  catalogueGet,
  catalogueList,
  catalogueSave,
  catalogueSpell,
} from "@/lib/contracts/operations/unlisted";
import { notFound, Problem } from "@/lib/contracts/problem";
import { rawJson } from "@/lib/json";
import { implement, type Implementation } from "../context";
import { readInParts } from "../paging";
import { inOrderOf, nextAfter, readStretch } from "../stretch";
import { isListed, isOffered, presentEventType } from "./read";
import { type SavedType, saveEventTypes } from "./save";
import { refuseBuiltIn } from "./write";

type TypeRow = Row<"eventTypes">;

function presentEntry(row: TypeRow): CatalogueEntry {
  return {
    ...presentEventType(row),
    versions: rawJson(row.versions ?? "null"),
    created_at: toTimestamp(row.createdAt),
    updated_at: toTimestamp(row.updatedAt ?? row.createdAt),
  };
}

/** Publishing adds a type's bare name, which must not stand in the way of whoever then creates the type. */
function wasDefined(row: TypeRow | undefined): row is TypeRow {
  return !!row && (row.updatedAt !== null || row.description !== "" || (row.sample ?? row.schema) !== null);
}

const listEntries = implement(catalogueList, (input, context) => {
  const { services, owner, actor } = context;
  return readStretch<Sized, CatalogueEntry>(
    { ...input, from: input.from && typeKeyOf(input.from) },
    {
      isFiltered: false,
      async read(page) {
        const query = { ...page, withArchived: input.with_archived };
        const types = await services.scans.run(owner, ({ eventTypes }) => eventTypes.list(query));
        const keys = types.map(({ id }) => id);
        const rows = types.filter((type) => isListed({ ...type, key: type.id }, actor));
        return { rows, next: nextAfter(keys, page.limit) };
      },
      positionOf: ({ id }) => id,
      present: (rows) =>
        readInParts(context, rows, async (keys) => {
          const types = await services.database.stores.eventTypes.getMany(keys);
          const withIds = types.map((type) => ({ ...type, id: type.key }));
          return inOrderOf(keys, withIds).map(presentEntry);
        }),
    },
  );
});

const getEntry = implement(catalogueGet, async ({ name }, { services, actor }) => {
  const row = await services.database.stores.eventTypes.get(typeKeyOf(name));
  if (!row || !isOffered(row, actor)) throw notFound("event type", name);
  return presentEntry(row);
});

const spellPatterns = implement(catalogueSpell, async ({ patterns }, { services, owner }) => {
  const keys = patterns.split(",", LIMITS.documentEntries);
  const read = ({ eventTypes }: Stores): ReturnType<typeof eventTypes.heads> => eventTypes.heads(keys);
  // One webhook's patterns do not wait for a scan, whose 429 could come after the webhook has been saved.
  const types = await (keys.length > LIMITS.eventPatterns
    ? services.scans.run(owner, read)
    : read(services.database.stores));
  return new Map(types.map(({ key, name }) => [key, name]));
});

const saveEntry = implement(catalogueSave, async ({ only, versions, ...input }, context) => {
  const { name } = input;
  await refuseBuiltIn(context.services, name);
  let isNew = false;
  function check(stored: TypeRow | undefined): void {
    if (only === "update" && !stored) throw notFound("event type", name);
    if (only === "create" && wasDefined(stored) && !stored.archived)
      throw new Problem("conflict", `There is an event type ${stored.name} already.`);
    isNew = !wasDefined(stored);
  }
  const change = { ...input, versions: versions && textOrNull(versions), path: "", adopts: true, check };
  const [saved] = await saveEventTypes(context, [change], { overwrite: true, target: name });
  return { ...presentEntry((saved as SavedType).row), is_new: isNew };
});

export const entryImplementations: Implementation[] = [listEntries, getEntry, spellPatterns, saveEntry];
