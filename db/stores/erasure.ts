import { and, desc, eq, gte, inArray, isNotNull, isNull, lt, type SQL, sql } from "drizzle-orm";
import type { EventSize } from "./pruning";
import type { AttemptRow, DeliveryRow } from "./queue";
import { inChunks, Store } from "./store";

export type AttemptMessage = Pick<AttemptRow, "deliveryId" | "number" | "errorCode" | "errorMessage">;

/** Finds the copies of an event's content, and removes them. */
export class ErasureStore extends Store {
  /** For an erasure. It waits for those who called `holdOff`, and then sees the deliveries that they added. */
  lock(workspaceId: string): Promise<void> {
    return this.statements.lockErasure(workspaceId, "exclusive");
  }

  /** For whoever adds deliveries to events that are stored already. None is erased until the transaction ends. */
  holdOff(workspaceId: string): Promise<void> {
    return this.statements.lockErasure(workspaceId, "shared");
  }

  /** When each of them was erased. The others are missing. */
  async timesOf(eventIds: readonly string[]): Promise<Map<string, number>> {
    const { events } = this.tables;
    const rows = await this.orm
      .select({ id: events.id, erasedAt: sql`${events.erasedAt}`.mapWith(Number) })
      .from(events)
      .where(and(inArray(events.id, [...eventIds]), isNotNull(events.erasedAt)));
    return new Map(rows.map((row) => [row.id, row.erasedAt]));
  }

  /** The events in a range of ids whose stored metadata contains each of the texts. Newest first. */
  withinMetadata(
    range: { workspaceId: string | null; oldestId: string; before: string },
    texts: readonly string[],
  ): Promise<(EventSize & { metadata: string | null })[]> {
    const { events } = this.tables;
    const { id, workspaceId, deliveryCount, dataBytes, metadata } = events;
    // The engines have no function in common for finding a text, other than this one.
    const contains = (text: string): SQL => sql`replace(${metadata}, ${text}, '') <> ${metadata}`;
    const inWorkspace = range.workspaceId === null ? undefined : eq(workspaceId, range.workspaceId);
    return this.orm
      .select({ id, workspaceId, deliveryCount, dataBytes, metadata })
      .from(events)
      .where(and(inWorkspace, gte(id, range.oldestId), lt(id, range.before), ...texts.map(contains)))
      .orderBy(desc(id));
  }

  /** Gives the number of those that were not erased before. */
  async eraseEvents(eventIds: readonly string[], erasedAt: number): Promise<number> {
    const { events } = this.tables;
    const erased = await this.orm
      .update(events)
      .set({ data: "null", dataBytes: 0, metadata: null, erasedAt })
      .where(and(inArray(events.id, [...eventIds]), isNull(events.erasedAt)))
      .returning({ id: events.id });
    return erased.length;
  }

  /** Empties their headers and bodies, also of those that a consumer has pulled. Gives their error messages. */
  async eraseAttempts(deliveries: readonly DeliveryRow[]): Promise<AttemptMessage[]> {
    const { attempts, pullLeases } = this.tables;
    const messages: AttemptMessage[] = [];
    for (const some of inChunks(deliveries)) {
      const ids = some.map(({ id }) => id);
      messages.push(...(await this.emptyAttempts(inArray(attempts.deliveryId, ids), { requestHeaders: "{}" })));
      const webhookIds = [...new Set(some.map(({ webhookId }) => webhookId))];
      await this.orm
        .update(pullLeases)
        .set({ requestHeaders: "{}" })
        .where(and(inArray(pullLeases.webhookId, webhookIds), inArray(pullLeases.deliveryId, ids)));
    }
    return messages;
  }

  /** Gives the attempt's error message, or nothing when there is no such attempt. */
  eraseResponse(deliveryId: string, number: number): Promise<AttemptMessage[]> {
    const { attempts } = this.tables;
    return this.emptyAttempts(and(eq(attempts.deliveryId, deliveryId), eq(attempts.number, number)));
  }

  /** In the attempt, and wherever the webhook's health has a copy of it. */
  async replaceMessage(webhookId: string, attempt: AttemptMessage, errorMessage: string): Promise<void> {
    const { attempts, webhookHealth: health } = this.tables;
    await this.orm
      .update(attempts)
      .set({ errorMessage })
      .where(and(eq(attempts.deliveryId, attempt.deliveryId), eq(attempts.number, attempt.number)));
    for (const field of ["lastErrorMessage", "causeErrorMessage"] as const) {
      await this.orm
        .update(health)
        .set({ [field]: errorMessage })
        .where(and(eq(health.webhookId, webhookId), eq(health[field], attempt.errorMessage ?? "")));
    }
  }

  private emptyAttempts(where: SQL | undefined, also: Partial<AttemptRow> = {}): Promise<AttemptMessage[]> {
    const { attempts } = this.tables;
    const { deliveryId, number, errorCode, errorMessage, responseHeaders } = attempts;
    // Null headers mean that no response came, which stays known.
    const emptied = sql`case when ${responseHeaders} is not null then '{}' end`;
    return this.orm
      .update(attempts)
      .set({ ...also, responseHeaders: emptied, responseBody: null, responseTruncated: false })
      .where(where)
      .returning({ deliveryId, number, errorCode, errorMessage });
  }
}
