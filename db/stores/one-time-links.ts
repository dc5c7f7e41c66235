import { and, eq, gt, isNull, lte } from "drizzle-orm";
import type { Row } from "../schema";
import { Store } from "./store";

export class OneTimeLinkStore extends Store {
  async find(tokenHash: string, now: number): Promise<Row<"oneTimeLinks"> | undefined> {
    const { oneTimeLinks: links } = this.tables;
    const [row] = await this.orm
      .select()
      .from(links)
      .where(and(eq(links.tokenHash, tokenHash), gt(links.expiresAt, now)));
    return row;
  }

  async insert(row: Row<"oneTimeLinks">): Promise<void> {
    await this.orm.insert(this.tables.oneTimeLinks).values(row);
  }

  /** Null stands for the set-up links. */
  async removeOfUser(userId: string | null): Promise<void> {
    const { oneTimeLinks: links } = this.tables;
    await this.orm.delete(links).where(userId === null ? isNull(links.userId) : eq(links.userId, userId));
  }

  async removeExpired(now: number): Promise<void> {
    await this.orm.delete(this.tables.oneTimeLinks).where(lte(this.tables.oneTimeLinks.expiresAt, now));
  }
}
