import { type SQL, sql } from "drizzle-orm";
import type { QueryResultRow } from "pg";
import { JSON_CHARACTER } from "@/lib/json/text-search";
import type {
  BulkWrite,
  DueTimes,
  EngineStatements,
  NameColumn,
  QueuedDelivery,
  QueueRead,
  Revision,
} from "../../engine";
import { eventIdSql } from "../../ids";
import { postgresTables } from "../../schema";
import { columnsOf, selectList } from "../bulk-plan";
import { APPEND_COUNTS, APPEND_TIMES } from "../counter-sql";
import { leaseHasEnded, QUEUE_ORDERS, QUEUED_FIELDS, READ_FAN_OUT_PROGRESS } from "../queue-sql";
import { binaryArray } from "./binary-array";
import { writeInBulk } from "./bulk";
import type { Queryable } from "./connection";
import { FOLD_COUNTERS } from "./counters";

/** Keys of advisory locks; the first is "hook" in ASCII. */
export const MIGRATION_LOCK = "1752133483, 1";
const HOUSEKEEPING_LOCK = "1752133483, 2";

const NOW_MS = "(extract(epoch from statement_timestamp()) * 1000)::bigint";

// Hops from one webhook to the next in the index, so a backlog costs the same as a single row. The limits
// force look-ups by key: before a table has statistics, a join would compare every webhook with every other.
export const FIND_DUE_WEBHOOKS = `
  with recursive waiting as (
    (select webhook_id, next_attempt_at from deliveries where next_attempt_at is not null
     order by webhook_id, next_attempt_at limit 1)
    union all
    select following.* from waiting cross join lateral (
      select d.webhook_id, d.next_attempt_at from deliveries d
      where d.next_attempt_at is not null and d.webhook_id > waiting.webhook_id
      order by d.webhook_id, d.next_attempt_at limit 1) following
  ), due as (
    select webhook_id, false as manual from waiting where next_attempt_at <= $2
    union all
    select distinct webhook_id, true from deliveries where manual_requests > 0
  )
  select due.webhook_id as "webhookId", due.manual from due
  cross join lateral (select * from webhooks where id = due.webhook_id limit 1) w
  cross join lateral (select * from leases where webhook_id = due.webhook_id limit 1) l
  where w.disabled_reason is null and w.deleted_at is null and w.pull_token_hash is null
    and (l.owner = $1 or ${leaseHasEnded("l.expires_at", NOW_MS)})`;

const TAKE_LEASES = `
  update leases set owner = $1, expires_at = ${NOW_MS} + $3
  where webhook_id in (
    select webhook_id from leases where webhook_id = any($2) and (owner = $1 or ${leaseHasEnded("expires_at", NOW_MS)})
    for update skip locked)
  returning webhook_id`;

// A row that is locked is being taken over, or its lease will end by itself.
const RELEASE_LEASES = `
  update leases set owner = null, expires_at = 0
  where webhook_id in (select webhook_id from leases where webhook_id = any($2) and owner = $1 for update skip locked)`;

export function readQueuesSql(mode: QueueRead["mode"]): string {
  const { condition, order } = QUEUE_ORDERS[mode];
  return `
    select ${QUEUED_FIELDS.delivery}, ${QUEUED_FIELDS.event}
    from (select $4::bigint as due_by, $5::bigint as first_due_by) clock, unnest($1::text[], $2::int[]) as wanted(webhook_id, room)
    cross join lateral (
      select * from deliveries d
      where d.webhook_id = wanted.webhook_id and ${condition("clock.due_by", "clock.first_due_by", "wanted.webhook_id")} and d.id <> all($3::text[])
      order by ${order} limit wanted.room) d
    cross join lateral (select * from events where id = ${eventIdSql("d.id")} limit 1) e
    order by ${order}`;
}

// Given equalities, PostgreSQL may go by stale statistics and walk the whole workspace. This can use only one index.
function findEventsSql(column: NameColumn): string {
  return `
    select e.id, wanted.name, wanted.workspace_id as "workspaceId"
    from unnest($1::text[], $2::text[]) as wanted(name, workspace_id)
    cross join lateral (
      select id, ${column} as name, workspace_id from events
      where ${column} is not null and (${column}, workspace_id) >= (wanted.name, wanted.workspace_id)
      order by ${column}, workspace_id limit 1) e
    where e.name = wanted.name and e.workspace_id = wanted.workspace_id`;
}

const LOCK_DELIVERIES = `
  select ${selectList(columnsOf(postgresTables, "deliveries"))} from deliveries
  where id = any($1) order by id for update`;

const LOCK_HEALTH = `
  select ${selectList(columnsOf(postgresTables, "webhookHealth"))} from webhook_health
  where webhook_id = any($1) order by webhook_id for update`;

/** Even after a failure it waits for all, so that no statement can follow the rollback and stand alone. */
const together: EngineStatements["together"] = async (writes) => {
  const failures: unknown[] = [];
  await Promise.all(writes.map((write) => write().catch((error: unknown) => failures.push(error))));
  // The later ones only say that the transaction has failed.
  if (failures.length > 0) throw failures[0];
};

export function postgresStatements(client: Queryable): EngineStatements {
  async function select<Result extends QueryResultRow>(text: string, values: unknown[] = []): Promise<Result[]> {
    return (await client.query<Result>(text, values)).rows;
  }

  const bulk = (write: BulkWrite, rows: readonly object[]): Promise<void> => writeInBulk(client, write, rows);

  async function readMode(mode: QueueRead["mode"], reads: QueueRead[], due: DueTimes): Promise<QueuedDelivery[]> {
    if (reads.length === 0) return [];
    const ids = reads.map((read) => read.webhookId);
    const limits = reads.map((read) => read.limit);
    return select(readQueuesSql(mode), [
      ids,
      limits,
      reads.flatMap((read) => read.except),
      due.by,
      due.firstAttemptsBy,
    ]);
  }

  return {
    async readRevision() {
      const [row] = await select<Revision>(`
        select coalesce((select revision from installation), 0) as revision,
          (select max(id) from events) as "lastEventId",
          (extract(epoch from clock_timestamp()) * 1000000)::bigint as "nowMicros"`);
      return row as Revision;
    },

    findEvents: (column, names) =>
      select(findEventsSql(column), [names.map(({ name }) => name), names.map(({ workspaceId }) => workspaceId)]),

    bulk,
    together,

    findDueWebhooks: (owner, dueBy) => select(FIND_DUE_WEBHOOKS, [owner, dueBy]),

    async takeLeases(owner, webhookIds, leaseMs) {
      const rows = await select<{ webhook_id: string }>(TAKE_LEASES, [owner, webhookIds, leaseMs]);
      return rows.map((row) => row.webhook_id);
    },

    async releaseLeases(owner, webhookIds) {
      await select(RELEASE_LEASES, [owner, webhookIds]);
    },

    async readQueues(reads, due) {
      const found = new Map<string, QueuedDelivery[]>(reads.map((read) => [read.mode + read.webhookId, []]));
      for (const mode of ["due", "first", "manual"] as const) {
        const ofMode = reads.filter((read) => read.mode === mode);
        for (const row of await readMode(mode, ofMode, due)) found.get(mode + row.webhookId)?.push(row);
      }
      return reads.map((read) => found.get(read.mode + read.webhookId) ?? []);
    },

    lockDeliveries: (ids) => select(LOCK_DELIVERIES, [binaryArray("text", ids)]),
    lockHealth: (webhookIds) => select(LOCK_HEALTH, [binaryArray("text", webhookIds)]),

    async tryLockFanOut(id) {
      const locked = `${READ_FAN_OUT_PROGRESS} where id = $1 for update skip locked`;
      return (await select<{ nextEventId: string; nextWebhook: number }>(locked, [id]))[0];
    },

    addToCounters: (counts, times) => together([() => bulk(APPEND_COUNTS, counts), () => bulk(APPEND_TIMES, times)]),

    foldCounters: async () => (await select<{ hasMore: boolean }>(FOLD_COUNTERS))[0]?.hasMore ?? false,

    // The first test is quick. The second makes sure that the match does not begin inside an escape.
    // Each test is many times slower than the one before, and `case` keeps them in this order.
    textMatches(column, { source, inJson, plainParts }) {
      if (!inJson) return sql`${column} ~ ${source}`;
      const holds = (part: string): SQL =>
        sql`strpos(${/[a-z]/.test(part) ? sql`lower(${column} collate "C")` : column}, ${part}) > 0`;
      const mayMatch = sql.join([...plainParts.map(holds), sql`strpos(${column}, ${"\\u00"}) > 0`], sql` or `);
      const atCharacter = `^${JSON_CHARACTER}*(?:${source})`;
      return sql`case when ${mayMatch} then case when ${column} ~ ${source} then ${column} ~ ${atCharacter} end end`;
    },

    // A uuid has the hash's first 32 digits, except for those of the version and the variant.
    uuidIs(deliveryId, uuid) {
      const digits = uuid.replaceAll("-", "");
      const hash = `${digits.slice(0, 12)}_${digits.slice(13, 16)}_${digits.slice(17)}%`;
      return sql`encode(sha256(convert_to(${deliveryId}, 'UTF8')), 'hex') like ${hash}`;
    },

    async oldestOpenTransaction() {
      const [row] = await select<{ began: number | null }>(`
        select floor(extract(epoch from min(xact_start)) * 1000)::bigint as began from pg_stat_activity
        where datname = current_database() and application_name = current_setting('application_name')`);
      return row?.began ?? null;
    },

    async tryHousekeepingLock() {
      const [row] = await select<{ taken: boolean }>(`select pg_try_advisory_xact_lock(${HOUSEKEEPING_LOCK}) as taken`);
      return row?.taken ?? false;
    },

    async holdOffHousekeeping() {
      await select(`select pg_advisory_xact_lock_shared(${HOUSEKEEPING_LOCK})`);
    },

    async lockErasure(workspaceId, mode) {
      const lock = mode === "shared" ? "pg_advisory_xact_lock_shared" : "pg_advisory_xact_lock";
      await select(`select ${lock}(hashtextextended($1, 0))`, [`hookline erasure ${workspaceId}`]);
    },
  };
}
