import { and, asc, type Column, desc, gt, gte, isNull, lt, type SQL, sql } from "drizzle-orm";
import type { Session } from "../engine";
import { idBoundary } from "../ids";

export abstract class Store {
  protected readonly orm: Session["orm"];
  protected readonly tables: Session["tables"];
  protected readonly statements: Session["statements"];

  constructor(session: Session) {
    this.orm = session.orm;
    this.tables = session.tables;
    this.statements = session.statements;
  }

  /**
   * Indexes begin with the workspace. Only the `limit` workspaces with the newest rows can have a row on a page of
   * that length, and this finds them with one seek for each. `newestIds` selects a workspace's ids, newest first.
   */
  protected async workspacesOnPage(
    newestIds: (workspaceId: SQL, limit: number) => SQL,
    limit: number,
  ): Promise<string[]> {
    const { workspaces } = this.tables;
    const newest = sql<string>`coalesce(${newestIds(sql`workspaces.id`, 1)}, '')`.as("newest");
    const rows = await this.orm
      .select({ id: workspaces.id, newest })
      .from(workspaces)
      .where(isNull(workspaces.deletedAt))
      .orderBy(desc(sql`newest`))
      .limit(limit);
    return rows.filter((row) => row.newest !== "").map((row) => row.id);
  }
}

/** Up to `limit` rows, newest first, whose ids sort before `before`. */
export interface PageQuery {
  limit: number;
  before?: string;
  /** Oldest first instead, and `before` is then the id that the rows come after. Not every list can do this. */
  ascending?: boolean;
}

export function inOrder(column: Column | SQL, { ascending }: Pick<PageQuery, "ascending">): SQL {
  return ascending ? asc(column) : desc(column);
}

/** A row that may be large, with the size of the columns that make it so. */
export interface Sized {
  id: string;
  bytes: number;
}

/** Both engines know a value's length without reading it. */
export function bytesOf(...columns: Column[]): SQL<number> {
  const lengths = columns.map((column) => sql`coalesce(octet_length(${column}), 0)`);
  return sql.join(lengths, sql` + `).mapWith(Number);
}

export interface Period {
  since?: number;
  until?: number;
}

/** The bounds of a page and a period, as one range of an id column that an index can seek. */
export function idRange(id: Column, prefix: string, query: Period & Omit<PageQuery, "limit">): SQL | undefined {
  const [after, before] = query.ascending ? [query.before] : [undefined, query.before];
  const start = query.since === undefined ? "" : idBoundary(prefix, query.since);
  const ends = [before, query.until === undefined ? undefined : idBoundary(prefix, query.until)];
  const [end] = ends.filter((bound) => bound !== undefined).sort();
  return and(
    after !== undefined && after >= start ? gt(id, after) : start === "" ? undefined : gte(id, start),
    end === undefined ? undefined : lt(id, end),
  );
}

/** An equality that the planner cannot use an index for, to steer it to a better one. */
export function unindexedEq(column: Column, value: string | SQL): SQL {
  return sql`${column} || '' = ${value}`;
}

/** Selects the newest ids of several lists of ids, or the oldest. */
export function newestOf(lists: SQL[], limit: number, order: Pick<PageQuery, "ascending"> = {}): SQL {
  const all = sql.join(
    lists.map((list) => sql`select id from ${list} as listed`),
    sql` union all `,
  );
  return sql`(select id from (${all}) as merged order by ${inOrder(sql`id`, order)} limit ${limit})`;
}

/** Both engines bound the number of values in one statement. */
export function inChunks<Item>(items: readonly Item[], size: number = 1_000): Item[][] {
  const chunks: Item[][] = [];
  for (let start = 0; start < items.length; start += size) chunks.push(items.slice(start, start + size));
  return chunks;
}
