import { and, asc, eq, gt, inArray, isNull, type SQL, sql } from "drizzle-orm";
import { ATTEMPT_ORDER_SQL } from "../schema/tables/history";
import type { AttemptHead } from "./deliveries";
import type { EventRow } from "./events";
import type { DeliveryRow } from "./queue";
import { Store } from "./store";

type FeedEvent = Pick<EventRow, "id" | "typeKey" | "origin" | "dataBytes">;
export type FeedDelivery = Pick<DeliveryRow, "id" | "workspaceId" | "webhookId" | "typeKey" | "status">;

export interface AttemptPlace {
  loggedAt: number;
  id: string;
  number: number;
}

// These name their tables themselves, because Drizzle leaves the table out of a column in a query without a join.
const NEWEST_EVENT = "(select id from events where workspace_id = workspaces.id order by id desc limit 1)";
const NEWEST_ATTEMPT = `(
  select ${ATTEMPT_ORDER_SQL} from attempts where workspace_id = workspaces.id order by ${ATTEMPT_ORDER_SQL} desc limit 1)`;

/**
 * A workspace's history in the order in which it was made, for callers that follow it. Rows come unfiltered, so that
 * one read costs the same however little of it is wanted.
 */
export class FeedStore extends Store {
  async events(workspaceId: string, after: string, limit: number): Promise<FeedEvent[]> {
    const { events } = this.tables;
    return this.orm
      .select({ id: events.id, typeKey: events.typeKey, origin: events.origin, dataBytes: events.dataBytes })
      .from(events)
      .where(and(eq(events.workspaceId, workspaceId), gt(events.id, after)))
      .orderBy(asc(events.id))
      .limit(limit);
  }

  async pendingDeliveries(
    ofWorkspace: string,
    after: string,
    limit: number,
  ): Promise<(FeedDelivery & { attemptCount: number })[]> {
    const { deliveries } = this.tables;
    const { id, workspaceId, webhookId, typeKey, status, attemptCount } = deliveries;
    return this.orm
      .select({ id, workspaceId, webhookId, typeKey, status, attemptCount })
      .from(deliveries)
      .where(and(eq(workspaceId, ofWorkspace), eq(status, "pending"), gt(id, after)))
      .orderBy(asc(id))
      .limit(limit);
  }

  /** In the order in which they were logged. Null gives those that version 0.1 logged, which are of any workspace. */
  async attempts(
    ofWorkspace: string | null,
    after: AttemptPlace,
    limit: number,
  ): Promise<(FeedDelivery & AttemptPlace)[]> {
    const { attempts, deliveries } = this.tables;
    const { id, workspaceId, webhookId, typeKey, status } = deliveries;
    const { deliveryId, number } = attempts;
    const loggedAt: SQL<number> = sql.raw(ATTEMPT_ORDER_SQL).mapWith(Number);
    return (
      this.orm
        .select({ id, workspaceId, webhookId, typeKey, status, number, loggedAt })
        .from(attempts)
        .innerJoin(deliveries, eq(id, deliveryId))
        .where(
          sql`${ofWorkspace === null ? isNull(attempts.workspaceId) : eq(attempts.workspaceId, ofWorkspace)}
          and ${loggedAt} >= ${after.loggedAt}
          and (${loggedAt} > ${after.loggedAt} or (${deliveryId}, ${number}) > (${after.id}, ${after.number}))`,
        )
        // PostgreSQL does not see that `is null` fixes the index's first column.
        .orderBy(attempts.workspaceId, loggedAt, deliveryId, number)
        .limit(limit)
    );
  }

  /** These attempts, and perhaps some more of the same deliveries. */
  attemptsAt(places: readonly AttemptPlace[]): Promise<(AttemptHead & { deliveryId: string })[]> {
    const { attempts } = this.tables;
    const { deliveryId, number, trigger, startedAt, durationMs, statusCode, errorCode, errorMessage } = attempts;
    const ids = new Set(places.map((place) => place.id));
    const numbers = new Set(places.map((place) => place.number));
    return this.orm
      .select({ deliveryId, number, trigger, startedAt, durationMs, statusCode, errorCode, errorMessage })
      .from(attempts)
      .where(and(inArray(deliveryId, [...ids]), inArray(number, [...numbers])));
  }

  /** For each workspace, a text that changes when it has a later event or attempt. Two index seeks for each. */
  async newestMarks(workspaceIds: string[]): Promise<Map<string, string>> {
    const { workspaces } = this.tables;
    const rows = await this.orm
      .select({
        id: workspaces.id,
        event: sql.raw(NEWEST_EVENT).mapWith(String),
        attempt: sql.raw(NEWEST_ATTEMPT).mapWith(Number),
      })
      .from(workspaces)
      .where(inArray(workspaces.id, workspaceIds));
    return new Map(rows.map(({ id, event, attempt }) => [id, `${event} ${attempt}`]));
  }

  /** When the latest attempt was logged, in any workspace. */
  async lastLoggedAt(): Promise<number> {
    const latest = sql.raw(`coalesce(max(${NEWEST_ATTEMPT}), 0)`).mapWith(Number);
    return (await this.orm.select({ latest }).from(this.tables.workspaces))[0]?.latest ?? 0;
  }

  /** When the oldest of Hookline's open transactions began, in any process. */
  oldestOpenTransaction(): Promise<number | null> {
    return this.statements.oldestOpenTransaction();
  }
}
