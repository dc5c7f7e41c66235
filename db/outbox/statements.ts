import type { Queryable } from "../engines/postgres/connection";
import type { Pool } from "../engines/postgres/pool";
import { OUTBOX_TABLE } from "./definition";

/** The first key of the advisory lock that lets one process at a time publish. The second names the table. */
const PUBLISHING = 1752133485;

/**
 * The table swings between empty and huge, so its statistics are always wrong, and a plan made from them would read
 * all of it. A delete need not wait for the disk: a row that comes back after a crash is known as a repeat.
 */
const SETTINGS = `set local enable_seqscan = off; set local enable_bitmapscan = off; set local jit = off;
  set local synchronous_commit = off`;

export interface RowName {
  /** A bigint, as text. */
  id: string;
  uuid: string;
}

/** `data` and `metadata` are JSON text. All five values are null in a row that was too large to read. */
export interface OutboxRow extends RowName {
  bytes: number;
  type: string | null;
  data: string | null;
  workspace: string | null;
  metadata: string | null;
  idempotency_key: string | null;
}

export interface ReadLimits {
  rows: number;
  /** No further row is read once this many are. */
  bytes: number;
  rowBytes: number;
}

export interface Outcomes {
  published: RowName[];
  refused: (RowName & { reason: string })[];
}

export interface OutboxFigures {
  waiting: number;
  lagSeconds: number;
  refused: number;
  /** Newest first. */
  refusedRows: { id: string; type: string; workspace: string | null; error: string; createdAt: number }[];
}

const VALUES = ["type", "data", "workspace", "metadata", "idempotency_key"];

/** Several statements in one round trip, under `SETTINGS`. Gives the first row of the last. */
async function firstRow<Row>(connection: Queryable, statement: string): Promise<Row> {
  const results: unknown = await connection.query(`${SETTINGS}; ${statement}`);
  return (results as { rows: Row[] }[]).at(-1)?.rows[0] as Row;
}

export async function anyWaiting(pool: Pool): Promise<boolean> {
  const statement = `select exists(select from ${OUTBOX_TABLE} where error is null) as any`;
  return (await firstRow<{ any: boolean }>(pool, statement)).any;
}

/** The lock ends with the transaction, so it passes through a pooler and no crash can leave it behind. */
export function tryLock(connection: Queryable): Promise<{ isLocked: boolean; isUnicode: boolean }> {
  return firstRow(
    connection,
    `select pg_try_advisory_xact_lock(${PUBLISHING}, '${OUTBOX_TABLE}'::regclass::oid::int) as "isLocked",
       current_setting('server_encoding') = 'UTF8' as "isUnicode"`,
  );
}

function nextRow(after: string): string {
  const sizes = VALUES.map((name) => `coalesce(octet_length(${name}::text), 0)::float8`);
  return `(select id, uuid, ${VALUES.join(", ")}, ${sizes.join(" + ")} as bytes
    from ${OUTBOX_TABLE} where error is null ${after} order by id limit 1)`;
}

// It walks from row to row, because measuring one means unpacking it, and only those that are taken should pay that.
// Every read starts at the lowest id. A remembered position would skip a transaction that commits late.
const READ = `
  with recursive taken as (
    select first.*, 1 as count, first.bytes as total from ${nextRow("")} first
    union all
    select next.*, taken.count + 1, taken.total + next.bytes from taken, lateral ${nextRow("and id > taken.id")} next
    where taken.count < $1 and taken.total < $2
  )
  select id::text, uuid::text, bytes,
    ${VALUES.map((name) => `case when bytes <= $3 then ${name}::text end as ${name}`).join(", ")}
  from taken order by count`;

/** The first waiting rows, in the order of their ids. */
export async function readWaiting(connection: Queryable, limits: ReadLimits): Promise<OutboxRow[]> {
  return (await connection.query<OutboxRow>(READ, [limits.rows, limits.bytes, limits.rowBytes])).rows;
}

// A row that somebody is editing is left for a later round, so that their open transaction holds up no other row.
const UNLOCKED = `
  select o.id, given.reason from unnest($1::bigint[], $2::text[], $3::text[]) given (id, uuid, reason),
    lateral (select id from ${OUTBOX_TABLE} where id = given.id and uuid::text = given.uuid for update skip locked) o`;
const DELETE = `delete from ${OUTBOX_TABLE} where id = any(array(select id from (${UNLOCKED}) free))`;
const MARK = `with free as materialized (${UNLOCKED})
  update ${OUTBOX_TABLE} t set error = free.reason from free where t.id = any($1) and t.id = free.id`;

/** A reason may quote a JSON key, and one that the database cannot store would fail the whole round. */
function storable(reason: string, isUnicode: boolean): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return reason.replace(isUnicode ? /[\p{Cc}\p{Cs}]/gu : /[^ -~]/g, escape);
}

/** Deletes the published rows and marks the refused ones. Gives how many rows that changed. */
export async function settle(connection: Queryable, outcomes: Outcomes, isUnicode: boolean): Promise<number> {
  async function change(statement: string, rows: RowName[], reasons: string[]): Promise<number> {
    if (rows.length === 0) return 0;
    const values = [rows.map(({ id }) => id), rows.map(({ uuid }) => uuid), reasons];
    return (await connection.query(statement, values)).rowCount ?? 0;
  }
  const { published, refused } = outcomes;
  const reasons = refused.map(({ reason }) => storable(reason, isUnicode));
  return (await change(DELETE, published, [])) + (await change(MARK, refused, reasons));
}

/** Each count stops at `mostCounted`, so that watching a huge backlog costs the product's database little. */
export function readFigures(pool: Pool, mostCounted: number, mostListed: number): Promise<OutboxFigures> {
  const count = (condition: string): string =>
    `(select count(*)::int from (select from ${OUTBOX_TABLE} where ${condition} limit ${mostCounted}) counted)`;
  // A product may write `created_at` itself, even as infinity.
  const createdAt = "greatest(0, least(extract(epoch from created_at), extract(epoch from clock_timestamp())))";
  return firstRow(
    pool,
    `select ${count("error is null")} as waiting, ${count("error is not null")} as refused,
       coalesce((
         select greatest(0, extract(epoch from clock_timestamp()) - ${createdAt})::float8
         from ${OUTBOX_TABLE} where error is null order by id limit 1
       ), 0) as "lagSeconds",
       array(
         select json_build_object('id', id::text, 'type', coalesce(left(type::text, 255), ''),
           'workspace', left(workspace::text, 255), 'error', left(error, 2000), 'createdAt', floor(${createdAt} * 1000))
         from ${OUTBOX_TABLE} where error is not null order by id desc limit ${mostListed}
       ) as "refusedRows"`,
  );
}
