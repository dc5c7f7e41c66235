import { and, eq, gt, lte } from "drizzle-orm";
import type { Row } from "../schema";
import { Store } from "./store";
import type { UserRow } from "./users";

export class SessionStore extends Store {
  async find(tokenHash: string, now: number): Promise<{ user: UserRow; expiresAt: number } | undefined> {
    const { sessions, users } = this.tables;
    const [row] = await this.orm
      .select({ user: users, expiresAt: sessions.expiresAt })
      .from(sessions)
      .innerJoin(users, eq(users.id, sessions.userId))
      .where(and(eq(sessions.tokenHash, tokenHash), gt(sessions.expiresAt, now)));
    return row;
  }

  async insert(row: Row<"sessions">): Promise<void> {
    await this.orm.insert(this.tables.sessions).values(row);
  }

  async remove(tokenHash: string): Promise<void> {
    await this.orm.delete(this.tables.sessions).where(eq(this.tables.sessions.tokenHash, tokenHash));
  }

  async removeOfUser(userId: string): Promise<void> {
    await this.orm.delete(this.tables.sessions).where(eq(this.tables.sessions.userId, userId));
  }

  async removeExpired(now: number): Promise<void> {
    await this.orm.delete(this.tables.sessions).where(lte(this.tables.sessions.expiresAt, now));
  }
}
