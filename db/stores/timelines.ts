import { and, between, eq, getTableColumns, inArray, isNotNull, or, type SQL, sql } from "drizzle-orm";
import { deliveryIdRange, webhookIdSuffix } from "../ids";
import { ATTEMPT_ORDER_SQL } from "../schema/tables/history";
import type { AttemptHead } from "./deliveries";
import type { EventRow } from "./events";
import type { AttemptPlace } from "./feeds";
import type { AttemptRow } from "./queue";
import { bytesOf, idRange, inOrder, newestOf, type PageQuery, type Period, type Sized, Store } from "./store";

/** What lists of events, deliveries and attempts are narrowed by. */
export type EventLabels = Pick<EventRow, "id" | "typeKey" | "channels">;

interface AttemptQuery {
  workspaceId: string;
  eventId?: string;
  webhookId?: string;
  /** When they were logged. */
  period: Period;
  /** The list goes on after this. */
  place?: AttemptPlace;
  ascending?: boolean;
  limit: number;
}

export type PlacedAttempt = AttemptPlace & AttemptHead;

/** How many of a workspace's attempts one read goes through to find those of one webhook. */
const ATTEMPTS_SEARCHED = 10_000;

/** A workspace's history in either direction. Each read walks one index for a bounded number of rows. */
export class TimelineStore extends Store {
  /** With `hasChannels`, of all types whatever `typeKeys` says. Without it, the channels are not read. */
  events(
    workspaceId: string,
    query: PageQuery & Period & { typeKeys?: readonly string[]; hasChannels: boolean },
  ): Promise<EventLabels[]> {
    const { events } = this.tables;
    const { id, typeKey, channels } = events;
    const { typeKeys, hasChannels, limit } = query;
    const inRange = and(eq(events.workspaceId, workspaceId), idRange(id, "evt", query));
    const ofType = (key: string): SQL =>
      sql`(select id from ${events} where ${and(inRange, eq(typeKey, key))} order by ${inOrder(sql`id`, query)} limit ${limit})`;
    const withoutChannels = typeKeys ? sql`${id} in ${newestOf(typeKeys.map(ofType), limit, query)}` : inRange;
    return this.orm
      .select({ id, typeKey, channels: hasChannels ? channels : sql<null>`null` })
      .from(events)
      .where(hasChannels ? and(inRange, isNotNull(channels)) : withoutChannels)
      .orderBy(inOrder(id, query))
      .limit(limit);
  }

  /** With `hasChannels`, only those that have any. Without it, the channels are not read. */
  labelsOf(workspaceId: string, ids: readonly string[], hasChannels: boolean): Promise<EventLabels[]> {
    const { events } = this.tables;
    const { id, typeKey, channels } = events;
    const isIndexed = hasChannels ? and(eq(events.workspaceId, workspaceId), isNotNull(channels)) : undefined;
    return this.orm
      .select({ id, typeKey, channels: hasChannels ? channels : sql<null>`null` })
      .from(events)
      .where(and(inArray(id, [...ids]), isIndexed));
  }

  sizesOf(eventIds: readonly string[]): Promise<Sized[]> {
    const { events } = this.tables;
    return this.orm
      .select({ id: events.id, bytes: bytesOf(events.data, events.metadata) })
      .from(events)
      .where(inArray(events.id, [...eventIds]));
  }

  /** In the order in which they were logged. `searchedTo` is set when the read stopped short of the list's end. */
  async attempts(query: AttemptQuery): Promise<{ rows: PlacedAttempt[]; searchedTo?: AttemptPlace }> {
    const { attempts } = this.tables;
    const { deliveryId: id, number, trigger, startedAt, durationMs, statusCode, errorCode, errorMessage } = attempts;
    const { workspaceId, eventId, webhookId, period, place, ascending = false } = query;
    const loggedAt: SQL<number> = sql.raw(ATTEMPT_ORDER_SQL).mapWith(Number);
    const order = [loggedAt, id, number].map((column) => inOrder(column, query));
    // The first half is what an index can seek by.
    const beyond = (to: AttemptPlace, sign: string, orAt: string = ""): SQL =>
      sql`(${loggedAt} ${sql.raw(`${sign}=`)} ${to.loggedAt} and (${loggedAt} ${sql.raw(sign)} ${to.loggedAt}
        or (${id}, ${number}) ${sql.raw(sign + orAt)} (${to.id}, ${to.number})))`;
    const inRange = and(
      eventId === undefined ? eq(attempts.workspaceId, workspaceId) : between(id, ...deliveryIdRange(eventId)),
      place && beyond(place, ascending ? ">" : "<"),
      period.since === undefined ? undefined : sql`${loggedAt} >= ${period.since}`,
      period.until === undefined ? undefined : sql`${loggedAt} < ${period.until}`,
    );
    // No index has the attempts of one webhook, because every attempt would pay for it.
    const [end] =
      eventId === undefined
        ? await this.orm
            .select({ loggedAt, id, number })
            .from(attempts)
            .where(inRange)
            .orderBy(...order)
            .offset(ATTEMPTS_SEARCHED)
            .limit(1)
        : [];
    const ofWebhook = webhookId === undefined ? undefined : sql`${id} like ${`%${webhookIdSuffix(webhookId)}`}`;
    const rows = await this.orm
      .select({ loggedAt, id, number, trigger, startedAt, durationMs, statusCode, errorCode, errorMessage })
      .from(attempts)
      .where(and(inRange, end && beyond(end, ascending ? "<" : ">", "="), ofWebhook))
      .orderBy(...order)
      .limit(query.limit);
    return { rows, searchedTo: rows.length === query.limit ? rows.at(-1) : end };
  }

  /** Whole, but for their headers, in no order. */
  attemptsAt(
    places: readonly Omit<AttemptPlace, "loggedAt">[],
  ): Promise<Omit<AttemptRow, "requestHeaders" | "responseHeaders">[]> {
    const { attempts } = this.tables;
    const { requestHeaders: _request, responseHeaders: _response, ...columns } = getTableColumns(attempts);
    const wanted = places.map(({ id, number }) => and(eq(attempts.deliveryId, id), eq(attempts.number, number)));
    return this.orm
      .select(columns)
      .from(attempts)
      .where(or(...wanted));
  }
}
