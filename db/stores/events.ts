import { and, asc, desc, eq, getTableColumns, gt, inArray, lte, ne, sql } from "drizzle-orm";
import { type BulkWrite, INLINE_DATA_BYTES } from "../engine";
import type { Row } from "../schema";
import { idRange, inChunks, type PageQuery, type Period, Store, unindexedEq } from "./store";

export type EventRow = Row<"events">;
export type EventHead = Omit<EventRow, "data">;

export interface EventQuery extends PageQuery, Period {
  workspaceId: string;
  typeKey?: string;
  idempotencyKey?: string;
}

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

  async findByIdempotencyKeys(workspaceId: string, keys: readonly string[]): Promise<EventRow[]> {
    const { events } = this.tables;
    const rows: EventRow[] = [];
    for (const some of inChunks(keys)) {
      const wanted = and(inArray(events.idempotencyKey, some), unindexedEq(events.workspaceId, workspaceId));
      rows.push(...(await this.orm.select().from(events).where(wanted)));
    }
    return rows;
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

  async list(query: EventQuery): Promise<EventHead[]> {
    const { events } = this.tables;
    return this.orm
      .select(this.headColumns())
      .from(events)
      .where(
        and(
          eq(events.workspaceId, query.workspaceId),
          query.typeKey === undefined ? undefined : eq(events.typeKey, query.typeKey),
          query.idempotencyKey === undefined ? undefined : eq(events.idempotencyKey, query.idempotencyKey),
          idRange(events.id, "evt", query),
        ),
      )
      .orderBy(desc(events.id))
      .limit(query.limit);
  }

  async anyPublished(workspaceId: string): Promise<boolean> {
    const { events } = this.tables;
    const published = and(eq(events.workspaceId, workspaceId), eq(events.origin, "published"));
    return (await this.orm.select({ id: events.id }).from(events).where(published).limit(1)).length > 0;
  }

  /** Oldest first, without tests. Small payloads come along when `withData` is set. */
  async scan(query: {
    workspaceId: string;
    after: string;
    until: number;
    limit: number;
    withData: boolean;
  }): Promise<(EventHead & { data: string | null })[]> {
    const { events } = this.tables;
    const small = lte(events.dataBytes, query.withData ? INLINE_DATA_BYTES : -1);
    return this.orm
      .select({ ...this.headColumns(), data: sql<string | null>`case when ${small} then ${events.data} end` })
      .from(events)
      .where(
        and(
          eq(events.workspaceId, query.workspaceId),
          gt(events.id, query.after),
          idRange(events.id, "evt", { until: query.until }),
          ne(events.origin, "test"),
        ),
      )
      .orderBy(asc(events.id))
      .limit(query.limit);
  }

  private headColumns(): Omit<typeof this.tables.events._.columns, "data"> {
    const { data: _data, ...head } = getTableColumns(this.tables.events);
    return head;
  }
}
