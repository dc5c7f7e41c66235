import {
  and,
  asc,
  between,
  count,
  desc,
  eq,
  gt,
  inArray,
  isNotNull,
  isNull,
  notInArray,
  or,
  type SQL,
  sql,
} from "drizzle-orm";
import { DELIVERY_STATUSES, type DeliveryStatus } from "@/lib/contracts/operations/deliveries";
import type { EventOrigin, ListedEvent } from "@/lib/contracts/operations/events";
import { deliveryIdRange, eventIdSql } from "../ids";
import type { AttemptRow, DeliveryRow } from "./queue";
import { idRange, inOrder, newestOf, type PageQuery, type Period, Store, unindexedEq } from "./store";

export type AttemptHead = Pick<
  AttemptRow,
  "number" | "trigger" | "startedAt" | "durationMs" | "statusCode" | "errorCode" | "errorMessage"
>;

export interface LoggedDelivery {
  delivery: DeliveryRow;
  event: { type: string; origin: EventOrigin; createdAt: number };
  lastAttempt: AttemptHead | null;
}

export interface Scope {
  /** Null for all of them. */
  workspaceId: string | null;
  /** Must lie in the workspace. */
  webhookId?: string;
}

export interface DeliveryQuery extends Scope, PageQuery, Period {
  /** Only together with its `eventId`. */
  id?: string;
  eventId?: string;
  typeKey?: string;
  status?: DeliveryStatus;
  /** A step of a search: of the deliveries from the event `oldestEventId` on, those of `eventIds` or with the `uuid`. */
  among?: { oldestEventId: string; eventIds: string[]; uuid?: string };
}

/** The filter whose index a list walks. The others are checked row by row. */
type Lead = "id" | "type" | "scope";

/** A type with no more deliveries than this is quick to walk to its end. */
const RARE_TYPE_DELIVERIES = 999;

/** The log. */
export class DeliveryStore extends Store {
  getMany(ids: readonly string[]): Promise<LoggedDelivery[]> {
    return this.logged(inArray(this.tables.deliveries.id, [...ids]));
  }

  ofEvent(eventId: string): Promise<LoggedDelivery[]> {
    return this.logged(between(this.tables.deliveries.id, ...deliveryIdRange(eventId)));
  }

  async list(query: DeliveryQuery): Promise<LoggedDelivery[]> {
    const { workspaceId, limit } = query;
    const lead = await this.leadFor(query);
    // The scope's indexes go on with the status, so a list of all statuses is the newest of three short lists.
    const statuses = lead === "scope" && query.status === undefined ? DELIVERY_STATUSES : [query.status];
    const workspaceIds =
      workspaceId === null && lead !== "id"
        ? await this.workspacesOnPage((id, limit) => this.newestIds({ ...query, limit }, id, lead), limit)
        : [workspaceId];
    const lists = workspaceIds.flatMap((id) =>
      statuses.map((status) => this.newestIds({ ...query, status }, id, lead)),
    );
    return lists.length === 0
      ? []
      : this.logged(sql`${this.tables.deliveries.id} in ${newestOf(lists, limit, query)}`, query);
  }

  /** An event without deliveries is missing. */
  async outcomesOf(eventIds: readonly string[]): Promise<Map<string, ListedEvent["outcomes"]>> {
    if (eventIds.length === 0) return new Map();
    const { deliveries } = this.tables;
    const eventId = sql<string>`${sql.raw(eventIdSql("deliveries.id"))}`;
    const having = (condition: SQL | undefined): SQL<number> =>
      sql`count(*) filter (where ${condition})`.mapWith(Number);
    const pending = eq(deliveries.status, "pending");
    const ofEvents = or(...eventIds.map((id) => between(deliveries.id, ...deliveryIdRange(id))));
    const rows = await this.orm
      .select({
        eventId,
        succeeded: having(eq(deliveries.status, "succeeded")),
        failed: having(eq(deliveries.status, "failed")),
        pending: having(pending),
        retrying: having(and(pending, gt(deliveries.attemptCount, 0))),
      })
      .from(deliveries)
      .where(and(ofEvents, this.inScope(null, undefined, eq)))
      .groupBy(eventId);
    return new Map(rows.map(({ eventId, ...outcomes }) => [eventId, outcomes]));
  }

  /** Those with the numbers from `first` to `last`. */
  async attempts(deliveryId: string, first: number, last: number): Promise<AttemptRow[]> {
    const { attempts } = this.tables;
    const wanted = and(eq(attempts.deliveryId, deliveryId), between(attempts.number, first, last));
    return this.orm.select().from(attempts).where(wanted).orderBy(asc(attempts.number));
  }

  async oldestPendingId({ workspaceId, webhookId }: Scope): Promise<string | undefined> {
    if (workspaceId === null && webhookId === undefined) return this.oldestPendingIdOfAll();
    const { deliveries } = this.tables;
    const [row] = await this.orm
      .select({ id: deliveries.id })
      .from(deliveries)
      .where(and(this.inScope(workspaceId, webhookId, eq), eq(deliveries.status, "pending")))
      .orderBy(asc(deliveries.id))
      .limit(1);
    return row?.id;
  }

  /** Tests and erased events do not count; see `isUndelivered`. */
  async oldestFailedId(webhookId: string): Promise<string | undefined> {
    const { deliveries } = this.tables;
    const isOwed = or(gt(deliveries.scheduleUsed, 0), isNotNull(deliveries.cancelledAt));
    const [row] = await this.orm
      .select({ id: deliveries.id })
      .from(deliveries)
      .where(
        and(eq(deliveries.webhookId, webhookId), eq(deliveries.status, "failed"), isNull(deliveries.erasedAt), isOwed),
      )
      .orderBy(asc(deliveries.id))
      .limit(1);
    return row?.id;
  }

  /** Oldest first. */
  async pendingIds(webhookId: string, query: { after: string; until?: number; limit: number }): Promise<string[]> {
    const { deliveries } = this.tables;
    const range = and(gt(deliveries.id, query.after), idRange(deliveries.id, "dlv", query));
    const rows = await this.orm
      .select({ id: deliveries.id })
      .from(deliveries)
      .where(and(eq(deliveries.webhookId, webhookId), eq(deliveries.status, "pending"), range))
      .orderBy(asc(deliveries.id))
      .limit(query.limit);
    return rows.map((row) => row.id);
  }

  async countDueAt(webhookId: string, time: number): Promise<number> {
    const { deliveries } = this.tables;
    const due = and(eq(deliveries.webhookId, webhookId), eq(deliveries.nextAttemptAt, time));
    const [row] = await this.orm.select({ total: count() }).from(deliveries).where(due);
    return row?.total ?? 0;
  }

  /** Most webhooks have nothing pending, so this hops through `deliveries_due` from one that has to the next. */
  private async oldestPendingIdOfAll(): Promise<string | undefined> {
    const nextAfter = (id: SQL): SQL => sql`(select webhook_id from deliveries
      where next_attempt_at is not null and webhook_id > ${id} order by webhook_id, next_attempt_at limit 1)`;
    const owed = sql`(with recursive hops (webhook_id) as (
        select ${nextAfter(sql`''`)} union all
        select ${nextAfter(sql`hops.webhook_id`)} from hops where hops.webhook_id is not null)
      select webhook_id from hops where webhook_id not in (select id from webhooks where deleted_at is not null)) as owed`;
    // Given equalities, PostgreSQL may walk the primary key. Each of these has a pending row, so the first is its own.
    const oldest = sql<string | null>`min((select id from deliveries
      where (webhook_id, status) >= (owed.webhook_id, 'pending') order by webhook_id, status, id limit 1))`;
    const [row] = await this.orm.select({ id: oldest }).from(owed);
    return row?.id ?? undefined;
  }

  private inScope(
    workspaceId: string | SQL | null,
    webhookId: string | undefined,
    equals: typeof unindexedEq,
  ): SQL | undefined {
    const { deliveries, webhooks } = this.tables;
    if (webhookId !== undefined) return equals(deliveries.webhookId, webhookId);
    const deleted = this.orm.select({ id: webhooks.id }).from(webhooks).where(isNotNull(webhooks.deletedAt));
    return and(
      workspaceId === null ? undefined : equals(deliveries.workspaceId, workspaceId),
      notInArray(deliveries.webhookId, deleted),
    );
  }

  // No index has a type together with a status or a webhook, so one side is walked: the one likely to be shorter.
  private async leadFor(query: DeliveryQuery): Promise<Lead> {
    const { workspaceId, eventId, typeKey, webhookId, status = "succeeded" } = query;
    if (eventId !== undefined) return "id";
    if (workspaceId === null && (query.among || (typeKey ?? query.status) === undefined)) return "id";
    if (typeKey === undefined) return "scope";
    // Most deliveries succeed, so that status tells less than any type.
    if (webhookId === undefined && status === "succeeded") return "type";
    if (workspaceId === null) return "scope";
    const { deliveries } = this.tables;
    const [beyondRare] = await this.orm
      .select({ id: deliveries.id })
      .from(deliveries)
      .where(
        and(
          eq(deliveries.workspaceId, workspaceId),
          eq(deliveries.typeKey, typeKey),
          idRange(deliveries.id, "dlv", query),
        ),
      )
      .orderBy(desc(deliveries.id))
      .offset(RARE_TYPE_DELIVERIES)
      .limit(1);
    return beyondRare ? "scope" : "type";
  }

  private isAmong({ oldestEventId, eventIds, uuid }: NonNullable<DeliveryQuery["among"]>): SQL | undefined {
    const { id } = this.tables.deliveries;
    const isMatch = or(
      inArray(sql.raw(eventIdSql("deliveries.id")), eventIds),
      uuid === undefined ? undefined : this.statements.uuidIs(id, uuid),
    );
    return and(gt(id, deliveryIdRange(oldestEventId)[0]), isMatch);
  }

  private newestIds(query: DeliveryQuery, workspaceId: string | SQL | null, lead: Lead): SQL {
    const { deliveries } = this.tables;
    const { status, typeKey, eventId, among } = query;
    const scopeEq = lead === "scope" ? eq : unindexedEq;
    const matches = and(
      this.inScope(workspaceId, query.webhookId, scopeEq),
      status && scopeEq(deliveries.status, status),
      lead === "type" && workspaceId !== null ? eq(deliveries.workspaceId, workspaceId) : undefined,
      typeKey === undefined ? undefined : (lead === "type" ? eq : unindexedEq)(deliveries.typeKey, typeKey),
      eventId === undefined ? undefined : between(deliveries.id, ...deliveryIdRange(eventId)),
      query.id === undefined ? undefined : eq(deliveries.id, query.id),
      idRange(deliveries.id, "dlv", query),
      among && this.isAmong(among),
    );
    return sql`(select id from ${deliveries} where ${matches} order by ${inOrder(sql`id`, query)} limit ${query.limit})`;
  }

  private async logged(where: SQL, order: Pick<PageQuery, "ascending"> = {}): Promise<LoggedDelivery[]> {
    const { deliveries, events, attempts } = this.tables;
    const { number, trigger, startedAt, durationMs, statusCode, errorCode, errorMessage } = attempts;
    return this.orm
      .select({
        delivery: deliveries,
        event: { type: events.type, origin: events.origin, createdAt: events.createdAt },
        lastAttempt: { number, trigger, startedAt, durationMs, statusCode, errorCode, errorMessage },
      })
      .from(deliveries)
      .innerJoin(events, eq(events.id, sql.raw(eventIdSql("deliveries.id"))))
      .leftJoin(attempts, and(eq(attempts.deliveryId, deliveries.id), eq(attempts.number, deliveries.attemptCount)))
      .where(where)
      .orderBy(inOrder(deliveries.id, order));
  }
}
