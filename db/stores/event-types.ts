import { eq } from "drizzle-orm";
import { typeKeyOf } from "@/lib/contracts/event-patterns";
import type { Row } from "../schema";
import { Store } from "./store";

export class EventTypeStore extends Store {
  async get(key: string): Promise<Row<"eventTypes"> | undefined> {
    const { eventTypes } = this.tables;
    const [row] = await this.orm.select().from(eventTypes).where(eq(eventTypes.key, key));
    return row;
  }

  /** Bare entries for names that were just published. They get no sample: every customer can read the catalogue. */
  async addMissing(names: readonly string[], createdAt: number): Promise<void> {
    if (names.length === 0) return;
    const rows = names.toSorted().map((name) => ({ key: typeKeyOf(name), name, description: "", createdAt }));
    await this.orm.insert(this.tables.eventTypes).values(rows).onConflictDoNothing();
  }
}
