import {
  and,
  asc,
  between,
  type Column,
  count,
  desc,
  eq,
  inArray,
  isNotNull,
  notInArray,
  type SQL,
  sql,
} from "drizzle-orm";
import { DELIVERY_STATUSES, type DeliveryStatus } from "@/lib/contracts/operations/deliveries";
import type { EventOrigin } from "@/lib/contracts/operations/events";
import { deliveryIdRange, eventIdSql } from "../ids";
import type { AttemptRow, DeliveryRow } from "./queue";
import { idRange, type PageQuery, type Period, Store, unindexedEq } from "./store";

export type AttemptHead = Pick<
  AttemptRow,
  "number" | "trigger" | "startedAt" | "durationMs" | "statusCode" | "errorCode" | "errorMessage"
>;

export interface LoggedDelivery {
  delivery: DeliveryRow;
  event: { type: string; origin: EventOrigin };
  lastAttempt: AttemptHead | null;
}

export interface DeliveryQuery extends PageQuery, Period {
  workspaceId: string;
  /** Must lie in the workspace. */
  webhookId?: string;
  eventId?: string;
  typeKey?: string;
  status?: DeliveryStatus;
}

/** The log. */
export class DeliveryStore extends Store {
  getMany(ids: readonly string[]): Promise<LoggedDelivery[]> {
    return this.logged(inArray(this.tables.deliveries.id, [...ids]));
  }

  ofEvent(eventId: string): Promise<LoggedDelivery[]> {
    return this.logged(between(this.tables.deliveries.id, ...deliveryIdRange(eventId)));
  }

  async list(query: DeliveryQuery): Promise<LoggedDelivery[]> {
    const { deliveries } = this.tables;
    // The indexes lead with the status, so a list of all statuses is the newest of three short lists.
    const byStatus = query.eventId === undefined && (query.typeKey === undefined || query.webhookId !== undefined);
    const statuses = query.status === undefined && byStatus ? DELIVERY_STATUSES : [query.status];
    const lists = statuses.map((status) => sql`select id from ${this.newestIds({ ...query, status })} as listed`);
    const page = sql`select id from (${sql.join(lists, sql` union all `)}) as merged order by id desc limit ${query.limit}`;
    return this.logged(sql`${deliveries.id} in (${page})`);
  }

  async attempts(deliveryId: string): Promise<AttemptRow[]> {
    const { attempts } = this.tables;
    return this.orm.select().from(attempts).where(eq(attempts.deliveryId, deliveryId)).orderBy(asc(attempts.number));
  }

  async oldestPendingId(scope: { workspaceId: string; webhookId?: string }): Promise<string | undefined> {
    const { deliveries } = this.tables;
    const [row] = await this.orm
      .select({ id: deliveries.id })
      .from(deliveries)
      .where(and(this.inScope(scope), eq(deliveries.status, "pending")))
      .orderBy(asc(deliveries.id))
      .limit(1);
    return row?.id;
  }

  async countDueAt(webhookId: string, time: number): Promise<number> {
    const { deliveries } = this.tables;
    const due = and(eq(deliveries.webhookId, webhookId), eq(deliveries.nextAttemptAt, time));
    const [row] = await this.orm.select({ total: count() }).from(deliveries).where(due);
    return row?.total ?? 0;
  }

  private inScope({ workspaceId, webhookId }: { workspaceId: string; webhookId?: string }): SQL | undefined {
    const { deliveries, webhooks } = this.tables;
    if (webhookId !== undefined) return eq(deliveries.webhookId, webhookId);
    const deleted = this.orm.select({ id: webhooks.id }).from(webhooks).where(isNotNull(webhooks.deletedAt));
    return and(eq(deliveries.workspaceId, workspaceId), notInArray(deliveries.webhookId, deleted));
  }

  private newestIds(query: DeliveryQuery): SQL {
    const { deliveries } = this.tables;
    // No index has both type and status. Most deliveries succeed, so that is the one status less telling than a type.
    const { status, typeKey, eventId } = query;
    const typeLeads = typeKey !== undefined && query.webhookId === undefined && (status ?? "succeeded") === "succeeded";
    const equals = (column: Column, value: string | undefined, leads: boolean): SQL | undefined =>
      value === undefined ? undefined : leads && eventId === undefined ? eq(column, value) : unindexedEq(column, value);
    const matches = and(
      this.inScope(query),
      equals(deliveries.status, status, !typeLeads),
      equals(deliveries.typeKey, typeKey, typeLeads),
      eventId === undefined ? undefined : between(deliveries.id, ...deliveryIdRange(eventId)),
      idRange(deliveries.id, "dlv", query),
    );
    return sql`(select id from ${deliveries} where ${matches} order by id desc limit ${query.limit})`;
  }

  private async logged(where: SQL): Promise<LoggedDelivery[]> {
    const { deliveries, events, attempts } = this.tables;
    const { number, trigger, startedAt, durationMs, statusCode, errorCode, errorMessage } = attempts;
    return this.orm
      .select({
        delivery: deliveries,
        event: { type: events.type, origin: events.origin },
        lastAttempt: { number, trigger, startedAt, durationMs, statusCode, errorCode, errorMessage },
      })
      .from(deliveries)
      .innerJoin(events, eq(events.id, sql.raw(eventIdSql("deliveries.id"))))
      .leftJoin(attempts, and(eq(attempts.deliveryId, deliveries.id), eq(attempts.number, deliveries.attemptCount)))
      .where(where)
      .orderBy(desc(deliveries.id));
  }
}
