import { and, asc, eq, gt, inArray, type SQL, sql } from "drizzle-orm";
import type { AttemptHead } from "./deliveries";
import type { EventRow } from "./events";
import type { DeliveryRow } from "./queue";
import { Store } from "./store";

export type FeedEvent = Pick<EventRow, "id" | "typeKey" | "origin" | "dataBytes">;
export type FeedDelivery = Pick<DeliveryRow, "id" | "workspaceId" | "webhookId" | "typeKey" | "status">;

export interface AttemptPlace {
  finishedAt: number;
  id: string;
  number: number;
}

/**
 * The history in the order in which it was made, for callers that follow it. Deliveries and attempts come
 * unfiltered, so that one read costs the same however little of it is wanted.
 */
export class FeedStore extends Store {
  events(workspaceId: string, after: string, limit: number): Promise<FeedEvent[]> {
    const { events } = this.tables;
    return this.orm
      .select({ id: events.id, typeKey: events.typeKey, origin: events.origin, dataBytes: events.dataBytes })
      .from(events)
      .where(and(eq(events.workspaceId, workspaceId), gt(events.id, after)))
      .orderBy(asc(events.id))
      .limit(limit);
  }

  deliveries(after: string, limit: number): Promise<(FeedDelivery & { attemptCount: number })[]> {
    const { deliveries } = this.tables;
    const { id, workspaceId, webhookId, typeKey, status, attemptCount } = deliveries;
    return this.orm
      .select({ id, workspaceId, webhookId, typeKey, status, attemptCount })
      .from(deliveries)
      .where(gt(id, after))
      .orderBy(asc(id))
      .limit(limit);
  }

  /** In the order in which they finished. */
  attempts(after: AttemptPlace, limit: number): Promise<(FeedDelivery & AttemptPlace)[]> {
    const { attempts, deliveries } = this.tables;
    const { id, workspaceId, webhookId, typeKey, status } = deliveries;
    const { deliveryId, number } = attempts;
    const finishedAt: SQL<number> = sql`(${attempts.startedAt} + ${attempts.durationMs})`.mapWith(Number);
    return this.orm
      .select({ id, workspaceId, webhookId, typeKey, status, number, finishedAt })
      .from(attempts)
      .innerJoin(deliveries, eq(id, deliveryId))
      .where(
        sql`${finishedAt} >= ${after.finishedAt}
          and (${finishedAt} > ${after.finishedAt} or (${deliveryId}, ${number}) > (${after.id}, ${after.number}))`,
      )
      .orderBy(finishedAt, deliveryId, number)
      .limit(limit);
  }

  attemptsOf(deliveryIds: readonly string[]): Promise<(AttemptHead & { deliveryId: string })[]> {
    const { attempts } = this.tables;
    const { deliveryId, number, trigger, startedAt, durationMs, statusCode, errorCode, errorMessage } = attempts;
    return this.orm
      .select({ deliveryId, number, trigger, startedAt, durationMs, statusCode, errorCode, errorMessage })
      .from(attempts)
      .where(inArray(deliveryId, [...deliveryIds]));
  }

  /** When the oldest of Hookline's open transactions began, in any process. */
  oldestOpenTransaction(): Promise<number | null> {
    return this.statements.oldestOpenTransaction();
  }
}
