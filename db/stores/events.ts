import {
  and,
  asc,
  type Column,
  count,
  desc,
  eq,
  getTableColumns,
  gt,
  gte,
  inArray,
  isNotNull,
  isNull,
  lt,
  min,
  ne,
  notInArray,
  or,
  type SQL,
  sql,
} from "drizzle-orm";
import { LIMITS } from "@/lib/contracts/limits";
import type { TextPattern } from "@/lib/json/text-search";
import { type BulkWrite, INLINE_DATA_BYTES } from "../engine";
import type { Row } from "../schema";
import {
  bytesOf,
  idRange,
  inChunks,
  inOrder,
  newestOf,
  type PageQuery,
  type Period,
  type Sized,
  Store,
  unindexedEq,
} from "./store";

export type EventRow = Row<"events">;
export type EventHead = Omit<EventRow, "data">;
/** `bytes` counts the data and the metadata. Where `data` is null, both were left out. */
export type ScannedEvent = EventHead & { bytes: number; data: string | null };

export interface EventFilter extends Period {
  /** Null for all of them. */
  workspaceId: string | null;
  id?: string;
  typeKey?: string;
  idempotencyKey?: string;
  before?: string;
  /** Only in a list of one workspace. */
  ascending?: boolean;
}

/** The events that one step of a search reads: from `oldestId` up to the filter's end. */
export interface SearchWindow {
  oldestId: string;
  events: number;
  bytes: number;
}

/** With `key`, the metadata, the uid and the idempotency key are searched too. */
export interface Wanted {
  pattern: TextPattern;
  key?: string;
}

/** In a search, a delivery costs about as much as this many bytes of data. */
const BYTES_PER_DELIVERY = 256;

const INSERT_EVENTS: BulkWrite = { table: "events", kind: "insert" };

export class EventStore extends Store {
  insert(rows: readonly EventRow[]): Promise<void> {
    return this.statements.bulk(INSERT_EVENTS, rows);
  }

  async get(id: string): Promise<EventRow | undefined> {
    const { events } = this.tables;
    const [row] = await this.orm.select().from(events).where(eq(events.id, id));
    return row;
  }

  async getMany(ids: readonly string[]): Promise<EventRow[]> {
    const { events } = this.tables;
    const rows: EventRow[] = [];
    for (const some of inChunks(ids))
      rows.push(...(await this.orm.select().from(events).where(inArray(events.id, some))));
    return rows;
  }

  /** Without their content, which may be thousands of times larger than the request that asks. */
  async findByIdempotencyKeys(workspaceId: string, keys: readonly string[]): Promise<ScannedEvent[]> {
    const { events } = this.tables;
    const rows: ScannedEvent[] = [];
    for (const some of inChunks(keys)) {
      const wanted = and(inArray(events.idempotencyKey, some), unindexedEq(events.workspaceId, workspaceId));
      rows.push(...(await this.orm.select(this.scannedColumns(false)).from(events).where(wanted)));
    }
    return rows;
  }

  /** The ids of the workspace's events that have these uids, by uid. */
  async idsOfUids(workspaceId: string, uids: readonly string[]): Promise<Map<string, string>> {
    // Given equalities, PostgreSQL may go by stale statistics and walk the whole workspace. This can use only one index.
    const id = sql<string | null>`(select case when uid = asked.column1 and workspace_id = ${workspaceId} then id end
      from events where uid is not null and (uid, workspace_id) >= (asked.column1, ${workspaceId})
      order by uid, workspace_id limit 1)`;
    const ids = new Map<string, string>();
    for (const some of inChunks(uids)) {
      const values = some.map((uid) => sql`(${uid})`);
      const asked = sql`(values ${sql.join(values, sql`, `)}) as asked`;
      for (const row of await this.orm.select({ uid: sql<string>`asked.column1`, id }).from(asked))
        if (row.id !== null) ids.set(row.uid, row.id);
    }
    return ids;
  }

  /** In any workspace when none is given. */
  async searchIdempotencyKey(key: string, workspaceId: string | null, limit: number): Promise<EventHead[]> {
    const { events } = this.tables;
    const inWorkspace = workspaceId === null ? undefined : eq(events.workspaceId, workspaceId);
    return this.orm
      .select(this.headColumns())
      .from(events)
      .where(and(eq(events.idempotencyKey, key), inWorkspace))
      .limit(limit);
  }

  /** Those that an event of any workspace has. */
  async knownIdempotencyKeys(keys: readonly string[]): Promise<Set<string | null>> {
    const { events } = this.tables;
    const known = new Set<string | null>();
    for (const some of inChunks(keys)) {
      const wanted = inArray(events.idempotencyKey, some);
      for (const { key } of await this.orm.selectDistinct({ key: events.idempotencyKey }).from(events).where(wanted))
        known.add(key);
    }
    return known;
  }

  /** Newest first. */
  async getHeads(ids: string[], order: Pick<PageQuery, "ascending"> = {}): Promise<EventHead[]> {
    const { events } = this.tables;
    return this.orm
      .select(this.headColumns())
      .from(events)
      .where(inArray(events.id, ids))
      .orderBy(inOrder(events.id, order));
  }

  /** The starts of their data. Erased ones are missing. */
  async previewsOf(ids: readonly string[]): Promise<Map<string, string>> {
    const { events } = this.tables;
    const start = sql<string>`substr(${events.data}, 1, ${sql.raw(String(LIMITS.previewLength))})`;
    const rows = await this.orm
      .select({ id: events.id, start })
      .from(events)
      .where(and(inArray(events.id, [...ids]), isNull(events.erasedAt)));
    return new Map(rows.map((row) => [row.id, row.start]));
  }

  async list(query: EventFilter & PageQuery): Promise<Sized[]> {
    const { events } = this.tables;
    const { workspaceId, typeKey, limit } = query;
    let wanted = this.passing(query, workspaceId);
    if (workspaceId === null && typeKey !== undefined && (query.id ?? query.idempotencyKey) === undefined) {
      const newestIds = (id: string | SQL, limit: number): SQL =>
        sql`(select id from ${events} where ${this.passing(query, id)} order by id desc limit ${limit})`;
      const lists = (await this.workspacesOnPage(newestIds, limit)).map((id) => newestIds(id, limit));
      if (lists.length === 0) return [];
      wanted = sql`${events.id} in ${newestOf(lists, limit)}`;
    }
    return this.orm
      .select({ id: events.id, bytes: bytesOf(events.metadata) })
      .from(events)
      .where(wanted)
      .orderBy(inOrder(events.id, query))
      .limit(limit);
  }

  /** The newest events that together stay within `most`, and at least one. Undefined when none is left. */
  async searchWindow(filter: EventFilter, most: { events: number; bytes: number }): Promise<SearchWindow | undefined> {
    const { events } = this.tables;
    const { workspaceId } = filter;
    // Across workspaces no index has the type, so there the window has all types.
    const indexed = workspaceId === null ? { ...filter, typeKey: undefined } : filter;
    const size = sql<number>`${events.dataBytes} + ${bytesOf(events.metadata)} + ${events.deliveryCount} * ${sql.raw(String(BYTES_PER_DELIVERY))}`;
    const newest = this.orm
      .select({ id: events.id, size: size.as("size") })
      .from(events)
      .where(this.passing(indexed, workspaceId))
      .orderBy(desc(events.id))
      .limit(most.events)
      .as("newest");
    const totals = { oldestId: min(sql`id`), events: count(), bytes: sql`sum(size)`.mapWith(Number) };
    let [window] = await this.orm.select(totals).from(newest);
    if (window && window.bytes > most.bytes) {
      const earlier = sql<number>`sum(size) over (order by id desc) - size`.as("earlier");
      const summed = this.orm.select({ id: newest.id, size: newest.size, earlier }).from(newest).as("summed");
      [window] = await this.orm.select(totals).from(summed).where(lt(summed.earlier, most.bytes));
    }
    return window?.oldestId ? { ...window, oldestId: window.oldestId } : undefined;
  }

  /** Newest first. `bytes` counts the data and the metadata. */
  searchWithin(filter: EventFilter, { oldestId }: SearchWindow, { pattern, key }: Wanted): Promise<Sized[]> {
    const { events } = this.tables;
    const inData = this.statements.textMatches(events.data, pattern);
    const isMatch =
      key === undefined
        ? inData
        : or(
            inData,
            and(isNotNull(events.metadata), this.statements.textMatches(events.metadata, pattern)),
            unindexedEq(events.idempotencyKey, key),
            unindexedEq(events.uid, key),
          );
    return this.orm
      .select({ id: events.id, bytes: bytesOf(events.data, events.metadata) })
      .from(events)
      .where(and(this.passing(filter, filter.workspaceId), gte(events.id, oldestId), isMatch))
      .orderBy(desc(events.id));
  }

  async anyPublished(workspaceId: string): Promise<boolean> {
    const { events } = this.tables;
    const published = and(eq(events.workspaceId, workspaceId), eq(events.origin, "published"));
    return (await this.orm.select({ id: events.id }).from(events).where(published).limit(1)).length > 0;
  }

  /** Oldest first, without tests and erased ones. Small payloads come along when `withContent` is set. */
  async scan(query: {
    workspaceId: string;
    after: string;
    until: number;
    limit: number;
    withContent: boolean;
  }): Promise<ScannedEvent[]> {
    const { events } = this.tables;
    return this.orm
      .select(this.scannedColumns(query.withContent))
      .from(events)
      .where(
        and(
          eq(events.workspaceId, query.workspaceId),
          gt(events.id, query.after),
          idRange(events.id, "evt", { until: query.until }),
          ne(events.origin, "test"),
          isNull(events.erasedAt),
        ),
      )
      .orderBy(asc(events.id))
      .limit(query.limit);
  }

  private passing(filter: EventFilter, workspaceId: string | SQL | null): SQL | undefined {
    const { events, workspaces } = this.tables;
    const deleted = this.orm.select({ id: workspaces.id }).from(workspaces).where(isNotNull(workspaces.deletedAt));
    return and(
      workspaceId === null ? notInArray(events.workspaceId, deleted) : eq(events.workspaceId, workspaceId),
      filter.id === undefined ? undefined : eq(events.id, filter.id),
      filter.typeKey === undefined ? undefined : eq(events.typeKey, filter.typeKey),
      filter.idempotencyKey === undefined ? undefined : eq(events.idempotencyKey, filter.idempotencyKey),
      idRange(events.id, "evt", filter),
    );
  }

  private scannedColumns(withContent: boolean): Omit<ReturnType<EventStore["headColumns"]>, "metadata"> & {
    bytes: SQL<number>;
    metadata: SQL<string | null>;
    data: SQL<string | null>;
  } {
    const { dataBytes, metadata, data } = this.tables.events;
    const bytes = sql<number>`${dataBytes} + coalesce(octet_length(${metadata}), 0)`;
    const ifSmall = (column: Column): SQL<string | null> =>
      sql`case when ${bytes} <= ${withContent ? INLINE_DATA_BYTES : -1} then ${column} end`;
    return { ...this.headColumns(), bytes, metadata: ifSmall(metadata), data: ifSmall(data) };
  }

  private headColumns(): Omit<typeof this.tables.events._.columns, "data"> {
    const { data: _data, ...head } = getTableColumns(this.tables.events);
    return head;
  }
}
