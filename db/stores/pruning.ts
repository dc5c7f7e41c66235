import {
  and,
  asc,
  between,
  type Column,
  eq,
  gt,
  inArray,
  isNotNull,
  lte,
  notExists,
  or,
  type SQL,
  sql,
} from "drizzle-orm";
import { DELIVERY_STATUSES } from "@/lib/contracts/operations/deliveries";
import { deliveryIdRange, idBoundary } from "../ids";
import type { Row, Tables } from "../schema";
import type { DeliveryRow } from "./queue";
import { inChunks, Store } from "./store";
import { type CounterOwner, minuteSlotOf, WHOLE_WORKSPACE } from "./tally";

/** A publish that began before a deletion has ended by then, however long the database kept it waiting. */
export const SLOWEST_PUBLISH_MS = 120_000;

const RANGES_PER_QUERY = 50;

export type EventSize = Pick<Row<"events">, "id" | "workspaceId" | "deliveryCount" | "dataBytes">;
export type DeliverySize = Pick<DeliveryRow, "id" | "webhookId" | "attemptCount">;

type CounterTable = Tables["deliveryCountChanges" | "responseTimeChanges" | "deliveryCounts" | "responseTimes"];

/** Removal, in steps that are each small enough for one short transaction. */
export class PruningStore extends Store {
  /** False while another process is in a step of its own. */
  tryLock(): Promise<boolean> {
    return this.statements.tryHousekeepingLock();
  }

  holdOff(): Promise<void> {
    return this.statements.holdOffHousekeeping();
  }

  /**
   * The oldest event of each of the next workspaces. It hops through the events' index, so that it also finds those that
   * a slow publish added to a removed workspace.
   */
  oldestEvents(afterWorkspace: string, limit: number): Promise<Pick<EventSize, "id" | "workspaceId">[]> {
    const first = (column: string, where: SQL): SQL =>
      sql`(select ${sql.raw(column)} from events where ${where} order by workspace_id, id limit 1)`;
    const hops = sql`(with recursive hops (workspace, hop) as (
        select ${first("workspace_id", sql`workspace_id > ${afterWorkspace}`)}, 1 union all
        select ${first("workspace_id", sql`workspace_id > hops.workspace`)}, hop + 1 from hops
        where hops.workspace is not null and hop < ${limit})
      select workspace, hop from hops where workspace is not null) as found`;
    return this.orm
      .select({
        id: first("id", sql`workspace_id >= found.workspace`).mapWith(String),
        workspaceId: sql<string>`found.workspace`,
      })
      .from(hops)
      .orderBy(sql`found.hop`);
  }

  async oldEvents(ofWorkspace: string, range: { after: string; before: number }, limit: number): Promise<EventSize[]> {
    const { id, workspaceId, deliveryCount, dataBytes } = this.tables.events;
    // Given an equality for the workspace, PostgreSQL may walk the primary key, through every workspace's events.
    const inRange = sql`(${workspaceId}, ${id}) > (${ofWorkspace}, ${range.after})
      and (${workspaceId}, ${id}) < (${ofWorkspace}, ${idBoundary("evt", range.before)})`;
    return this.orm
      .select({ id, workspaceId, deliveryCount, dataBytes })
      .from(this.tables.events)
      .where(inRange)
      .orderBy(asc(workspaceId), asc(id))
      .limit(limit);
  }

  async deliveriesOfEvents(eventIds: readonly string[]): Promise<DeliverySize[]> {
    const { deliveries } = this.tables;
    const { id, webhookId, attemptCount } = deliveries;
    const rows: DeliverySize[] = [];
    for (const some of inChunks(eventIds, RANGES_PER_QUERY)) {
      const ofEvents = or(...some.map((eventId) => between(id, ...deliveryIdRange(eventId))));
      for (const row of await this.orm.select({ id, webhookId, attemptCount }).from(deliveries).where(ofEvents))
        rows.push(row);
    }
    return rows;
  }

  async disabledAmong(webhookIds: readonly string[]): Promise<Set<string>> {
    const { webhooks } = this.tables;
    const disabled = new Set<string>();
    for (const ids of inChunks([...new Set(webhookIds)])) {
      const wanted = and(inArray(webhooks.id, ids), isNotNull(webhooks.disabledReason));
      for (const { id } of await this.orm.select({ id: webhooks.id }).from(webhooks).where(wanted)) disabled.add(id);
    }
    return disabled;
  }

  async deliveryIdsOfWebhook(webhookId: string, limit: number): Promise<string[]> {
    const { id, status, webhookId: owner } = this.tables.deliveries;
    const rows = await this.orm
      .select({ id })
      .from(this.tables.deliveries)
      .where(and(this.anyStatus, eq(owner, webhookId)))
      .orderBy(status, id)
      .limit(limit);
    return rows.map((row) => row.id);
  }

  async eventsOfWorkspace(workspaceId: string, limit: number): Promise<{ id: string; dataBytes: number }[]> {
    const { events } = this.tables;
    return this.orm
      .select({ id: events.id, dataBytes: events.dataBytes })
      .from(events)
      .where(eq(events.workspaceId, workspaceId))
      .orderBy(events.id)
      .limit(limit);
  }

  async removeDeliveries(rows: readonly DeliveryRow[]): Promise<void> {
    const { deliveries, attempts } = this.tables;
    for (const ids of inChunks(rows.map((row) => row.id))) {
      await this.orm.delete(attempts).where(inArray(attempts.deliveryId, ids));
      await this.orm.delete(deliveries).where(inArray(deliveries.id, ids));
    }
  }

  async removeEvents(eventIds: readonly string[]): Promise<void> {
    const { events } = this.tables;
    for (const ids of inChunks(eventIds)) await this.orm.delete(events).where(inArray(events.id, ids));
  }

  /** Webhooks in id order, deleted ones too. */
  async webhooksAfter(after: string, limit: number): Promise<{ id: string; workspaceId: string }[]> {
    const { id, workspaceId } = this.tables.webhooks;
    return this.orm
      .select({ id, workspaceId })
      .from(this.tables.webhooks)
      .where(gt(id, after))
      .orderBy(id)
      .limit(limit);
  }

  async workspacesAfter(after: string, limit: number): Promise<string[]> {
    const { workspaces } = this.tables;
    const { id } = workspaces;
    const rows = await this.orm.select({ id }).from(workspaces).where(gt(id, after)).orderBy(id).limit(limit);
    return rows.map((row) => row.id);
  }

  /** Those of the owners that have minutes to roll up or hours to remove. Most have none, and one query tells. */
  async ownersOfOldCounters<Owner extends CounterOwner & { beforeHour: number }>(
    owners: readonly Owner[],
    minutesBefore: number,
  ): Promise<Owner[]> {
    if (owners.length === 0) return [];
    const { deliveryCounts: counts, responseTimes: times } = this.tables;
    const rows = owners.map(
      ({ webhookId, workspaceId, beforeHour }, place) =>
        sql`(${sql.raw(String(place))}, ${webhookId}, ${workspaceId}, ${sql.raw(String(beforeHour))})`,
    );
    // No slot lies between the oldest minute and the oldest hour, so one range has both.
    const hasOld = (table: typeof counts | typeof times): SQL =>
      isNotNull(sql`(select 1 from ${table} where webhook_id = owners.column2 and workspace_id = owners.column3
        and hour > ${minuteSlotOf(minutesBefore)} and hour < owners.column4 limit 1)`);
    const found = await this.orm
      .select({ place: sql`owners.column1`.mapWith(Number) })
      .from(sql`(values ${sql.join(rows, sql`, `)}) as owners`)
      .where(or(hasOld(counts), hasOld(times)));
    const places = new Set(found.map(({ place }) => place));
    return owners.filter((_, place) => places.has(place));
  }

  /** About `limit` rows of each table, and tells whether more are left. Counts that stand for a delivery stay. */
  async removeOldCounters(owner: CounterOwner, beforeHour: number, limit: number): Promise<boolean> {
    const { deliveryCounts: counts, responseTimes: times } = this.tables;
    const removeSome = async (table: typeof counts | typeof times, unused?: SQL): Promise<boolean> => {
      const owned = and(eq(table.webhookId, owner.webhookId), eq(table.workspaceId, owner.workspaceId));
      const old = and(owned, between(table.slot, 0, beforeHour - 1), unused);
      const rows = await this.orm.select({ slot: table.slot }).from(table).where(old).orderBy(table.slot).limit(limit);
      const last = rows.at(-1);
      if (last) await this.orm.delete(table).where(and(old, lte(table.slot, last.slot)));
      return rows.length === limit;
    };
    const moreCounts = await removeSome(
      counts,
      and(
        eq(counts.pending, 0),
        eq(counts.succeeded, 0),
        eq(counts.failed, 0),
        eq(counts.undelivered, 0),
        eq(counts.retrying, 0),
      ),
    );
    return (await removeSome(times)) || moreCounts;
  }

  async nextDeletedWebhook(deletedBy: number): Promise<string | undefined> {
    return this.firstWebhook(lte(this.tables.webhooks.deletedAt, deletedBy));
  }

  /** One that `emptyWebhook` has not dealt with, or that has had a delivery since. */
  async nextWebhookToEmpty(deletedBy: number): Promise<string | undefined> {
    const { webhooks, leases, deliveries } = this.tables;
    const hasRows = [
      sql`${leases} where ${leases.webhookId} = ${webhooks.id}`,
      sql`${deliveries} where ${this.anyStatus} and ${deliveries.webhookId} = ${webhooks.id}`,
      // The limit makes PostgreSQL look each webhook up in the index, where it might hash the whole table.
    ].map((rows) => isNotNull(sql`(select 1 from ${rows} limit 1)`));
    return this.firstWebhook(and(lte(webhooks.deletedAt, deletedBy), or(...hasRows)));
  }

  async nextDeletedWorkspace(deletedBy: number): Promise<string | undefined> {
    const { id, deletedAt } = this.tables.workspaces;
    const [row] = await this.orm
      .select({ id })
      .from(this.tables.workspaces)
      .where(and(lte(deletedAt, deletedBy), this.nothingOwed(id, deletedAt)))
      .limit(1);
    return row?.id;
  }

  /** Once its deliveries are gone. Its own row stays, to mark any that a slow publish still adds. */
  async emptyWebhook(id: string): Promise<void> {
    const { leases, webhookHealth, alerts, inboxRequests, pullLeases, pullTests } = this.tables;
    for (const table of [webhookHealth, leases, ...this.counterTables, alerts, inboxRequests, pullLeases, pullTests]) {
      await this.orm.delete(table).where(eq(table.webhookId, id));
    }
  }

  async removeWebhook(id: string): Promise<void> {
    await this.orm.delete(this.tables.webhooks).where(eq(this.tables.webhooks.id, id));
  }

  /** Once its webhooks and events are gone. */
  async removeWorkspace(id: string): Promise<void> {
    const { workspaces, changes } = this.tables;
    await this.orm.delete(changes).where(eq(changes.workspaceId, id));
    for (const table of this.counterTables) {
      await this.orm.delete(table).where(and(eq(table.webhookId, WHOLE_WORKSPACE), eq(table.workspaceId, id)));
    }
    await this.orm.delete(workspaces).where(eq(workspaces.id, id));
  }

  /** A fan-out from before a deletion is counted as pending already, so it is written before anything is removed. */
  private nothingOwed(workspaceId: Column, deletedAt: Column): SQL {
    const { fanOuts } = this.tables;
    const earlier = and(
      eq(fanOuts.workspaceId, workspaceId),
      lte(fanOuts.createdAt, sql`${deletedAt} + ${sql.raw(String(SLOWEST_PUBLISH_MS))}`),
    );
    return notExists(this.orm.select({ id: fanOuts.id }).from(fanOuts).where(earlier));
  }

  /** The index of a webhook's deliveries begins with the status, and is used only when that is named. */
  private get anyStatus(): SQL {
    return inArray(this.tables.deliveries.status, [...DELIVERY_STATUSES]);
  }

  /** The changes come first, so that none of them is folded into a counter that has just been removed. */
  private get counterTables(): CounterTable[] {
    const { deliveryCountChanges, responseTimeChanges, deliveryCounts, responseTimes } = this.tables;
    return [deliveryCountChanges, responseTimeChanges, deliveryCounts, responseTimes];
  }

  private async firstWebhook(where: SQL | undefined): Promise<string | undefined> {
    const { webhooks } = this.tables;
    const [row] = await this.orm
      .select({ id: webhooks.id })
      .from(webhooks)
      .where(and(where, this.nothingOwed(webhooks.workspaceId, webhooks.deletedAt)))
      .limit(1);
    return row?.id;
  }
}
