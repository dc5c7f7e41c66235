import { eq, gt, inArray } from "drizzle-orm";
import { typeKeyOf } from "@/lib/contracts/event-patterns";
import type { Row } from "../schema";
import { Store } from "./store";

export class EventTypeStore extends Store {
  async get(key: string): Promise<Row<"eventTypes"> | undefined> {
    const { eventTypes } = this.tables;
    const [row] = await this.orm.select().from(eventTypes).where(eq(eventTypes.key, key));
    return row;
  }

  getMany(keys: string[]): Promise<Row<"eventTypes">[]> {
    const { eventTypes } = this.tables;
    return this.orm.select().from(eventTypes).where(inArray(eventTypes.key, keys));
  }

  listAfter(key: string, limit: number): Promise<Row<"eventTypes">[]> {
    const { eventTypes } = this.tables;
    return this.orm.select().from(eventTypes).where(gt(eventTypes.key, key)).orderBy(eventTypes.key).limit(limit);
  }

  async put(row: Row<"eventTypes">): Promise<void> {
    const { eventTypes } = this.tables;
    await this.orm.insert(eventTypes).values(row).onConflictDoUpdate({ target: eventTypes.key, set: row });
  }

  async delete(key: string): Promise<boolean> {
    const { eventTypes } = this.tables;
    const deleted = await this.orm.delete(eventTypes).where(eq(eventTypes.key, key)).returning({ key: eventTypes.key });
    return deleted.length > 0;
  }

  /** Bare entries for names that were just published. They get no sample: every customer can read the catalogue. */
  async addMissing(names: readonly string[], createdAt: number): Promise<void> {
    if (names.length === 0) return;
    const rows = names.toSorted().map((name) => ({ key: typeKeyOf(name), name, description: "", createdAt }));
    await this.orm.insert(this.tables.eventTypes).values(rows).onConflictDoNothing();
  }
}
