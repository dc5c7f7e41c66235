import { and, count, eq, gt, inArray, isNotNull, lt, sql } from "drizzle-orm";
import { typeKeyOf } from "@/lib/contracts/event-patterns";
import type { TextPattern } from "@/lib/json/text-search";
import type { Row } from "../schema";
import { bytesOf, inChunks, inOrder, type PageQuery, type Sized, Store } from "./store";

type TypeHead = Pick<Row<"eventTypes">, "key" | "name" | "addedBy">;

export class EventTypeStore extends Store {
  async get(key: string): Promise<Row<"eventTypes"> | undefined> {
    const { eventTypes } = this.tables;
    const [row] = await this.orm.select().from(eventTypes).where(eq(eventTypes.key, key));
    return row;
  }

  getMany(keys: string[]): Promise<Row<"eventTypes">[]> {
    const { eventTypes } = this.tables;
    return this.orm.select().from(eventTypes).where(inArray(eventTypes.key, keys));
  }

  listAfter(key: string, limit: number): Promise<Row<"eventTypes">[]> {
    const { eventTypes } = this.tables;
    return this.orm.select().from(eventTypes).where(gt(eventTypes.key, key)).orderBy(eventTypes.key).limit(limit);
  }

  /** By key, in either direction. `bytes` counts the long fields. */
  list(
    query: PageQuery & { withArchived: boolean },
  ): Promise<(Sized & Pick<Row<"eventTypes">, "description" | "addedBy" | "archived">)[]> {
    const { eventTypes } = this.tables;
    const { key, description, addedBy, archived, sample, schema, versions } = eventTypes;
    const isPast = query.before === undefined ? undefined : (query.ascending ? gt : lt)(key, query.before);
    return this.orm
      .select({ id: key, description, addedBy, archived, bytes: bytesOf(sample, schema, versions) })
      .from(eventTypes)
      .where(and(isPast, query.withArchived ? undefined : eq(archived, false)))
      .orderBy(inOrder(key, query))
      .limit(query.limit);
  }

  /** Those of the keys that are listed, without their long fields. */
  async heads(keys: readonly string[]): Promise<(TypeHead & { hasSchema: boolean })[]> {
    const { eventTypes } = this.tables;
    const { key, name, addedBy, schema } = eventTypes;
    const fields = { key, name, addedBy, hasSchema: isNotNull(schema).mapWith(Boolean) };
    const rows = [];
    for (const some of inChunks(keys)) {
      rows.push(...(await this.orm.select(fields).from(eventTypes).where(inArray(eventTypes.key, some))));
    }
    return rows;
  }

  /** By name. Only in a scan. */
  search(
    pattern: TextPattern,
    limit: number,
  ): Promise<(TypeHead & Pick<Row<"eventTypes">, "description" | "createdAt" | "archived">)[]> {
    const { eventTypes } = this.tables;
    const { key, name, description, createdAt, addedBy, archived } = eventTypes;
    return this.orm
      .select({ key, name, description, createdAt, addedBy, archived })
      .from(eventTypes)
      .where(this.statements.textMatches(name, pattern))
      .orderBy(sql`length(${key})`, key)
      .limit(limit);
  }

  /** The bytes of the sample and the schemas of each type that `listAfter` would give. It reads none of them. */
  async sizesAfter(key: string, limit: number): Promise<number[]> {
    const { eventTypes } = this.tables;
    const bytes = bytesOf(eventTypes.sample, eventTypes.schema, eventTypes.versions);
    const rows = await this.orm
      .select({ bytes })
      .from(eventTypes)
      .where(gt(eventTypes.key, key))
      .orderBy(eventTypes.key)
      .limit(limit);
    return rows.map((row) => row.bytes);
  }

  /** The workspaces whose own keys have added types. */
  async sourcesAfter(workspaceId: string, limit: number): Promise<{ workspace: string; types: string[] }[]> {
    const { eventTypes } = this.tables;
    const { addedBy } = eventTypes;
    // No type's name has a space.
    const rows = await this.orm
      .select({ workspace: sql<string>`${addedBy}`, names: sql<string>`string_agg(${eventTypes.name}, ' ')` })
      .from(eventTypes)
      .where(gt(addedBy, workspaceId))
      .groupBy(addedBy)
      .orderBy(addedBy)
      .limit(limit);
    return rows.map(({ workspace, names }) => ({ workspace, types: names.split(" ").sort() }));
  }

  async countAddedBy(workspaceId: string): Promise<number> {
    const { eventTypes } = this.tables;
    const [row] = await this.orm.select({ total: count() }).from(eventTypes).where(eq(eventTypes.addedBy, workspaceId));
    return row?.total ?? 0;
  }

  async deleteAddedBy(workspaceId: string): Promise<number> {
    const { eventTypes } = this.tables;
    const added = eq(eventTypes.addedBy, workspaceId);
    return (await this.orm.delete(eventTypes).where(added).returning({ key: eventTypes.key })).length;
  }

  async put(row: Row<"eventTypes">): Promise<void> {
    const { eventTypes } = this.tables;
    await this.orm.insert(eventTypes).values(row).onConflictDoUpdate({ target: eventTypes.key, set: row });
  }

  async delete(key: string): Promise<boolean> {
    const { eventTypes } = this.tables;
    const deleted = await this.orm.delete(eventTypes).where(eq(eventTypes.key, key)).returning({ key: eventTypes.key });
    return deleted.length > 0;
  }

  /**
   * Bare entries for names that were just published. They get no sample: every customer can read the catalogue. A name
   * that no workspace adds replaces the entry of one that did.
   */
  async addMissing(types: readonly Pick<Row<"eventTypes">, "name" | "addedBy">[], createdAt: number): Promise<void> {
    if (types.length === 0) return;
    const rows = types
      .toSorted((a, b) => (a.name < b.name ? -1 : 1))
      .map((type) => ({ ...type, key: typeKeyOf(type.name), description: "", createdAt }));
    const { eventTypes } = this.tables;
    await this.orm
      .insert(eventTypes)
      .values(rows)
      .onConflictDoUpdate({
        target: eventTypes.key,
        set: { name: sql`excluded.name`, addedBy: null },
        setWhere: sql`excluded.added_by is null and ${eventTypes.addedBy} is not null`,
      });
  }
}
