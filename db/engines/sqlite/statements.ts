import type { Database, Statement } from "better-sqlite3";
import { sql } from "drizzle-orm";
import type { BulkWrite, Engine, EngineStatements, EventName, NameColumn, Revision } from "../../engine";
import { READ_FAN_OUT_PROGRESS } from "../queue-sql";
import { type BulkWriter, prepareBulkWrite, prepareRowsOf } from "./bulk";
import { prepareCounters } from "./counters";
import type { Durability } from "./log-sync";
import { prepareQueueReads } from "./queue-reads";

// Hops from one webhook to the next in the index, so a backlog costs the same as a single row.
export const FIND_DUE_WEBHOOKS = `
  with recursive waiting(webhook_id) as (
    select ''
    union all
    select (select d.webhook_id from deliveries d indexed by deliveries_due
            where d.next_attempt_at is not null and d.webhook_id > waiting.webhook_id order by d.webhook_id limit 1)
    from waiting where webhook_id is not null
  ), due(webhook_id, manual) as (
    select webhook_id, 0 from waiting where exists (
      select 1 from deliveries d indexed by deliveries_due
      where d.webhook_id = waiting.webhook_id and d.next_attempt_at <= :dueBy)
    union all
    select distinct webhook_id, 1 from deliveries indexed by deliveries_manual where manual_requests > 0
  )
  select due.webhook_id as webhookId, due.manual from due
  cross join webhooks w on w.id = due.webhook_id and w.disabled_reason is null and w.deleted_at is null
    and w.pull_token_hash is null`;

export function sqliteStatements(
  connection: Database,
  durability: Durability,
  transaction: Engine["transaction"],
): EngineStatements {
  const bulkWrites = new WeakMap<BulkWrite, BulkWriter>();
  const revision = connection.prepare<[], Omit<Revision, "nowMicros">>(`
    select coalesce((select revision from installation), 0) as revision, (select max(id) from events) as lastEventId`);
  const fanOut = connection.prepare<[string], { nextEventId: string; nextWebhook: number }>(
    `${READ_FAN_OUT_PROGRESS} where id = ?`,
  );
  const dueWebhooks = connection.prepare<object, { webhookId: string; manual: number }>(FIND_DUE_WEBHOOKS);
  const findNamed = (column: NameColumn): Statement<[string, string], string> =>
    connection
      .prepare<[string, string], string>(`select id from events where ${column} = ? and workspace_id = ?`)
      .pluck();
  const named = { idempotency_key: findNamed("idempotency_key"), uid: findNamed("uid") };
  // Outside a transaction, each statement would take the file's lock and give it back.
  const findEvents = connection.transaction((column: NameColumn, names: readonly EventName[]) =>
    names.flatMap((one) => named[column].all(one.name, one.workspaceId).map((id) => ({ ...one, id }))),
  );
  const readQueues = prepareQueueReads(connection, durability);
  const deliveriesOf = prepareRowsOf(connection, "deliveries", "id");
  const healthOf = prepareRowsOf(connection, "webhookHealth", "webhook_id");

  return {
    readRevision: async () => ({ ...(revision.get() as Omit<Revision, "nowMicros">), nowMicros: Date.now() * 1000 }),

    async findEvents(column, names) {
      const found = findEvents(column, names);
      // A repeated publish gets its response without a commit of its own.
      if (found.length > 0 && !connection.inTransaction) await durability.synced();
      return found;
    },

    async bulk(write, rows) {
      let prepared = bulkWrites.get(write);
      if (!prepared) bulkWrites.set(write, (prepared = prepareBulkWrite(connection, write)));
      prepared(rows);
    },

    // One by one, because some errors end the transaction, and a later write would then stand alone.
    async together(writes) {
      for (const write of writes) await write();
    },

    findDueWebhooks: async (_owner, dueBy) =>
      dueWebhooks.all({ dueBy }).map((row) => ({ ...row, manual: row.manual === 1 })),

    // `sole-server.ts` keeps other senders away. Writing a lease would only make the loop wait for the disk.
    takeLeases: async (_owner, webhookIds) => [...webhookIds],
    releaseLeases: async () => {},

    readQueues: async (reads, due) => readQueues(reads, due),

    // A transaction here is the only writer, so reading is locking.
    lockDeliveries: async (ids) => deliveriesOf(ids),
    lockHealth: async (ids) => healthOf(ids),
    tryLockFanOut: async (id) => fanOut.get(id),

    ...prepareCounters(connection, transaction),

    // `scan-thread.ts` defines both functions, so these run only in scans.
    textMatches: (column, pattern) => sql`text_matches(${column}, ${pattern.source}, ${Number(pattern.inJson)})`,
    uuidIs: (deliveryId, uuid) => sql`uuid_of(${deliveryId}) = ${uuid}`,

    oldestOpenTransaction: async () => null,
    tryHousekeepingLock: async () => true,
    holdOffHousekeeping: async () => {},
    lockErasure: async () => {},
  };
}
