import { and, asc, between, eq, gt, inArray, lt, lte } from "drizzle-orm";
import { deliveryIdRange, idBoundary } from "../ids";
import type { DeliveryRow } from "./queue";
import { inChunks, Store } from "./store";
import { WHOLE_WORKSPACE } from "./tally";

/** Removal, in steps that are each small enough for one short transaction. */
export class PruningStore extends Store {
  /** False while another process is in a step of its own. */
  tryLock(): Promise<boolean> {
    return this.statements.tryHousekeepingLock();
  }

  holdOff(): Promise<void> {
    return this.statements.holdOffHousekeeping();
  }

  async oldEvents(
    after: string,
    before: number,
    limit: number,
  ): Promise<{ id: string; deliveryCount: number; dataBytes: number }[]> {
    const { id, deliveryCount, dataBytes } = this.tables.events;
    return this.orm
      .select({ id, deliveryCount, dataBytes })
      .from(this.tables.events)
      .where(and(gt(id, after), lt(id, idBoundary("evt", before))))
      .orderBy(asc(id))
      .limit(limit);
  }

  async deliveryIdsOfEvents(firstEventId: string, lastEventId: string): Promise<string[]> {
    const { deliveries } = this.tables;
    const range = between(deliveries.id, deliveryIdRange(firstEventId)[0], deliveryIdRange(lastEventId)[1]);
    return (await this.orm.select({ id: deliveries.id }).from(deliveries).where(range)).map((row) => row.id);
  }

  async deliveryIdsOfWebhook(webhookId: string, limit: number): Promise<string[]> {
    const { id, status, webhookId: owner } = this.tables.deliveries;
    const rows = await this.orm
      .select({ id })
      .from(this.tables.deliveries)
      .where(eq(owner, webhookId))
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

  /** Counts that still stand for a delivery stay. */
  async removeOldCounters(webhookId: string, workspaceId: string, beforeHour: number): Promise<void> {
    const { deliveryCounts: counts, responseTimes: times } = this.tables;
    const old = (table: typeof counts | typeof times): ReturnType<typeof and> =>
      and(
        inArray(table.webhookId, [webhookId, WHOLE_WORKSPACE]),
        eq(table.workspaceId, workspaceId),
        lt(table.hour, beforeHour),
      );
    await this.orm.delete(times).where(old(times));
    await this.orm
      .delete(counts)
      .where(and(old(counts), eq(counts.pending, 0), eq(counts.succeeded, 0), eq(counts.failed, 0)));
  }

  async nextDeletedWebhook(deletedBy: number): Promise<string | undefined> {
    const { webhooks } = this.tables;
    const [row] = await this.orm
      .select({ id: webhooks.id })
      .from(webhooks)
      .where(lte(webhooks.deletedAt, deletedBy))
      .limit(1);
    return row?.id;
  }

  async nextDeletedWorkspace(deletedBy: number): Promise<string | undefined> {
    const { id, deletedAt } = this.tables.workspaces;
    const [row] = await this.orm.select({ id }).from(this.tables.workspaces).where(lte(deletedAt, deletedBy)).limit(1);
    return row?.id;
  }

  /** Once its deliveries are gone. */
  async removeWebhook(id: string): Promise<void> {
    const { webhooks, leases, webhookHealth, deliveryCounts, responseTimes, alerts, inboxRequests } = this.tables;
    for (const table of [webhookHealth, leases, deliveryCounts, responseTimes, alerts, inboxRequests]) {
      await this.orm.delete(table).where(eq(table.webhookId, id));
    }
    await this.orm.delete(webhooks).where(eq(webhooks.id, id));
  }

  /** Once its webhooks and events are gone. */
  async removeWorkspace(id: string): Promise<void> {
    const { workspaces, deliveryCounts, responseTimes } = this.tables;
    for (const table of [deliveryCounts, responseTimes]) {
      await this.orm.delete(table).where(and(eq(table.webhookId, WHOLE_WORKSPACE), eq(table.workspaceId, id)));
    }
    await this.orm.delete(workspaces).where(eq(workspaces.id, id));
  }
}
