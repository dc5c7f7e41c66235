import { and, desc, eq, inArray, isNull, notInArray, or } from "drizzle-orm";
import type { Row } from "../schema";
import { bytesOf, inChunks, type Sized, Store } from "./store";

const KEPT_REQUESTS = 20;

export class InboxStore extends Store {
  /** Takes requests oldest first. Each inbox keeps only its newest. */
  async add(requests: readonly Row<"inboxRequests">[]): Promise<void> {
    const { inboxRequests } = this.tables;
    for (const webhookId of new Set(requests.map((request) => request.webhookId).sort())) {
      const ofWebhook = eq(inboxRequests.webhookId, webhookId);
      const newest = this.orm
        .select({ id: inboxRequests.id })
        .from(inboxRequests)
        .where(ofWebhook)
        .orderBy(desc(inboxRequests.id))
        .limit(KEPT_REQUESTS);
      await this.orm
        .insert(inboxRequests)
        .values(requests.filter((request) => request.webhookId === webhookId).slice(-KEPT_REQUESTS));
      await this.orm.delete(inboxRequests).where(and(ofWebhook, notInArray(inboxRequests.id, newest)));
    }
  }

  /** An unattributed request was stored without its delivery's id, and so may be any of its webhook's. */
  async removeOf(deliveries: readonly Row<"deliveries">[], { alsoUnattributed = false } = {}): Promise<void> {
    const { inboxRequests } = this.tables;
    const { webhookId, deliveryId } = inboxRequests;
    for (const some of inChunks(deliveries)) {
      const ids = some.map(({ id }) => id);
      const webhookIds = [...new Set(some.map((delivery) => delivery.webhookId))];
      const isTheirs = or(inArray(deliveryId, ids), alsoUnattributed ? isNull(deliveryId) : undefined);
      await this.orm.delete(inboxRequests).where(and(inArray(webhookId, webhookIds), isTheirs));
    }
  }

  /** Newest first. */
  async getMany(ids: string[]): Promise<Row<"inboxRequests">[]> {
    const { inboxRequests } = this.tables;
    return this.orm.select().from(inboxRequests).where(inArray(inboxRequests.id, ids)).orderBy(desc(inboxRequests.id));
  }

  async list(webhookId: string): Promise<Sized[]> {
    const { inboxRequests } = this.tables;
    return this.orm
      .select({ id: inboxRequests.id, bytes: bytesOf(inboxRequests.headers, inboxRequests.body) })
      .from(inboxRequests)
      .where(eq(inboxRequests.webhookId, webhookId))
      .orderBy(desc(inboxRequests.id))
      .limit(KEPT_REQUESTS);
  }
}
