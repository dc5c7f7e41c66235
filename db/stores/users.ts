import { and, desc, eq, isNotNull, ne } from "drizzle-orm";
import type { Row } from "../schema";
import { idRange, type PageQuery, Store } from "./store";

export type UserRow = Row<"users">;

export class UserStore extends Store {
  async anyExists(): Promise<boolean> {
    const { users } = this.tables;
    return (await this.orm.select({ id: users.id }).from(users).limit(1)).length > 0;
  }

  /** One who is only invited does not count: the invitation may never be accepted. */
  async hasOwnerBesides(id: string): Promise<boolean> {
    const { users } = this.tables;
    const others = and(eq(users.role, "owner"), isNotNull(users.joinedAt), ne(users.id, id));
    return (await this.orm.select({ id: users.id }).from(users).where(others).limit(1)).length > 0;
  }

  async get(id: string): Promise<UserRow | undefined> {
    const { users } = this.tables;
    const [row] = await this.orm.select().from(users).where(eq(users.id, id));
    return row;
  }

  async findByEmail(email: string): Promise<UserRow | undefined> {
    const { users } = this.tables;
    const [row] = await this.orm.select().from(users).where(eq(users.email, email));
    return row;
  }

  async list({ limit, before }: PageQuery): Promise<UserRow[]> {
    const { users } = this.tables;
    return this.orm
      .select()
      .from(users)
      .where(idRange(users.id, "usr", { before }))
      .orderBy(desc(users.id))
      .limit(limit);
  }

  async insert(row: UserRow): Promise<void> {
    await this.orm.insert(this.tables.users).values(row);
  }

  /** Gives the row as it now is, and holds it until the transaction ends. */
  async update(id: string, changes: Partial<Omit<UserRow, "id" | "email">>): Promise<UserRow | undefined> {
    const { users } = this.tables;
    const [row] = await this.orm.update(users).set(changes).where(eq(users.id, id)).returning();
    return row;
  }

  async remove(id: string): Promise<void> {
    await this.orm.delete(this.tables.users).where(eq(this.tables.users.id, id));
  }
}
