import { and, eq, inArray, isNull, lte } from "drizzle-orm";
import type { Row } from "../schema";
import { Store } from "./store";

export class ReplyStore extends Store {
  /** False when another request holds the id, or has left its response there. */
  async claim(id: string, now: number, expiresAt: number): Promise<boolean> {
    const { replies } = this.tables;
    const claimed = await this.orm
      .insert(replies)
      .values({ id, expiresAt, sealed: null })
      .onConflictDoUpdate({
        target: replies.id,
        set: { expiresAt, sealed: null },
        setWhere: lte(replies.expiresAt, now),
      })
      .returning({ id: replies.id });
    return claimed.length > 0;
  }

  async get(id: string): Promise<Row<"replies"> | undefined> {
    const { replies } = this.tables;
    return (await this.orm.select().from(replies).where(eq(replies.id, id)))[0];
  }

  async save({ id, ...reply }: Row<"replies">): Promise<void> {
    const { replies } = this.tables;
    await this.orm.update(replies).set(reply).where(eq(replies.id, id));
  }

  async release(id: string): Promise<void> {
    const { replies } = this.tables;
    await this.orm.delete(replies).where(and(eq(replies.id, id), isNull(replies.sealed)));
  }

  /** Tells whether more may be left. */
  async removeExpired(now: number, limit: number): Promise<boolean> {
    const { replies } = this.tables;
    const hasExpired = lte(replies.expiresAt, now);
    const some = this.orm.select({ id: replies.id }).from(replies).where(hasExpired).limit(limit);
    const removed = await this.orm
      .delete(replies)
      .where(and(inArray(replies.id, some), hasExpired))
      .returning({ id: replies.id });
    return removed.length === limit;
  }
}
