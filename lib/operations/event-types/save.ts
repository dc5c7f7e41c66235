import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { Row } from "@/db/schema";
import type { Stores } from "@/db/stores";
import { typeKeyOf } from "@/lib/contracts/event-patterns";
import { MAX_SAMPLE_BYTES, MAX_SCHEMA_BYTES, textOrNull } from "@/lib/contracts/event-type";
import { describeBytes, LIMITS } from "@/lib/contracts/limits";
import type { EventTypeChange } from "@/lib/contracts/operations/event-types";
import { invalidField } from "@/lib/contracts/problem";
import type { Context, Services } from "../context";
import type { SchemaCheck } from "./json-schema/schema-checker";

type TypeRow = Row<"eventTypes">;

export interface PlacedChange extends EventTypeChange {
  /** What goes before a field's name in an error. */
  path: string;
  /** Makes a type that a workspace added everyone's, even when no field changes. */
  adopts?: boolean;
  /** JSON text, or null for none. */
  versions?: string | null;
  /** Throws to refuse the change, given what is stored in the transaction that would make it. */
  check?(stored: TypeRow | undefined): void;
}

export interface SavedType {
  row: TypeRow;
  outcome: "created" | "updated" | "unchanged";
}

interface SaveOptions {
  /** Without it, only empty fields are filled. */
  overwrite: boolean;
  /** For the audit log. */
  target: string;
}

/** Digests of the schemas, each with its sample, that have passed. An import then does not repeat its preview's checks. */
const passed = new Set<string>();

function merge(stored: TypeRow, change: PlacedChange, overwrite: boolean): TypeRow {
  const { group, description, sample, schema, archived, deprecated, versions, adopts } = change;
  const row = { ...stored };
  if (archived !== undefined && overwrite) row.archived = archived;
  if (deprecated !== undefined && overwrite) row.deprecated = deprecated;
  if (versions !== undefined) row.versions = versions;
  if (group !== undefined && (overwrite || !stored.group)) row.group = group || null;
  if (description !== undefined && (overwrite || !stored.description)) row.description = description;
  if (schema && (overwrite || !stored.schema)) row.schema = textOrNull(schema);
  // A sample from elsewhere is unlikely to meet a schema that is already here.
  if (sample && (overwrite || !(stored.sample ?? stored.schema))) row.sample = textOrNull(sample);
  // Every portal lists a type without a source, so an import that only repeats a name must leave the source.
  if (adopts || !isDeepStrictEqual(row, stored)) row.addedBy = null;
  return row;
}

async function plan(
  stores: Stores,
  changes: PlacedChange[],
  overwrite: boolean,
  now: number,
): Promise<(SavedType & { path: string })[]> {
  const found = await stores.eventTypes.getMany(changes.map(({ name }) => typeKeyOf(name)));
  const storedByKey = new Map(found.map((row) => [row.key, row]));
  return changes.map((change) => {
    const { name, path } = change;
    const key = typeKeyOf(name);
    const stored = storedByKey.get(key);
    change.check?.(stored);
    const blank = {
      key,
      name,
      group: null,
      description: "",
      sample: null,
      schema: null,
      createdAt: now,
      addedBy: null,
      archived: change.archived ?? false,
      deprecated: change.deprecated ?? false,
      versions: null,
      updatedAt: null,
    };
    const row = merge(stored ?? blank, change, overwrite);
    if (isDeepStrictEqual(row, stored) && (row.updatedAt !== null || !change.adopts))
      return { row, path, outcome: "unchanged" };
    return { row: { ...row, updatedAt: now }, path, outcome: stored ? "updated" : "created" };
  });
}

function checkSize(text: string | null, limit: number, path: string): void {
  if (text && Buffer.byteLength(text) > limit)
    throw invalidField(path, `Must be at most ${describeBytes(limit)}.`, "too_large");
}

async function checkType({ schemas }: Services, { sample, schema, versions }: TypeRow, path: string): Promise<void> {
  checkSize(versions, MAX_SAMPLE_BYTES, `${path}versions`);
  checkSize(sample, MAX_SAMPLE_BYTES, `${path}sample`);
  checkSize(schema, MAX_SCHEMA_BYTES, `${path}schema`);
  if (schema === null) return;
  const digest = createHash("sha256").update(`${schema}\n${sample}`).digest("base64");
  if (passed.has(digest)) return;
  const checks: SchemaCheck[] = [{ schema, data: null, path: `${path}schema` }];
  if (sample !== null) checks.push({ schema, data: sample, path: `${path}sample` });
  await schemas.check("(catalogue)", checks);
  if (passed.size >= LIMITS.documentEntries) passed.clear();
  passed.add(digest);
}

export function countOutcomes(saved: Pick<SavedType, "outcome">[]): Record<SavedType["outcome"], number> {
  const counts = { created: 0, updated: 0, unchanged: 0 };
  for (const { outcome } of saved) counts[outcome]++;
  return counts;
}

/** What saving would do. Throws the 422 for a schema that cannot be used, or a sample that does not meet it. */
export async function previewEventTypes(
  services: Services,
  changes: PlacedChange[],
  overwrite: boolean,
): Promise<SavedType[]> {
  const planned = await plan(services.database.stores, changes, overwrite, services.clock.now());
  for (const { row, path, outcome } of planned) if (outcome !== "unchanged") await checkType(services, row, path);
  return planned;
}

/** For changes that have been previewed. Checking a schema may wait its turn, which a transaction must not. */
export function writeEventTypes(
  context: Context,
  changes: PlacedChange[],
  { overwrite, target }: SaveOptions,
): Promise<SavedType[]> {
  const now = context.services.clock.now();
  return context.change(
    (saved) => ({ workspaceId: null, target, details: countOutcomes(saved) }),
    async (stores): Promise<SavedType[]> => {
      const saved = await plan(stores, changes, overwrite, now);
      // In the order in which a publish adds new types, so that the two cannot deadlock.
      for (const { row, outcome } of saved.toSorted((a, b) => (a.row.name < b.row.name ? -1 : 1))) {
        if (outcome !== "unchanged") await stores.eventTypes.put(row);
      }
      return saved;
    },
  );
}

/** Saves all of the changes or none. */
export async function saveEventTypes(
  context: Context,
  changes: PlacedChange[],
  options: SaveOptions,
): Promise<SavedType[]> {
  await previewEventTypes(context.services, changes, options.overwrite);
  return writeEventTypes(context, changes, options);
}
