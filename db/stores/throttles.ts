import { lte, sql } from "drizzle-orm";
import { Store } from "./store";

export class ThrottleStore extends Store {
  /** Counts one use in the key's present window, which starts with its first use. */
  async count(key: string, now: number, windowMs: number): Promise<{ used: number; resetsAt: number }> {
    const { throttles } = this.tables;
    const first = { used: 1, resetsAt: now + windowMs };
    const ended = lte(throttles.resetsAt, now);
    const [row] = await this.orm
      .insert(throttles)
      .values({ key, ...first })
      .onConflictDoUpdate({
        target: throttles.key,
        set: {
          used: sql`case when ${ended} then 1 else ${throttles.used} + 1 end`,
          resetsAt: sql`case when ${ended} then excluded.resets_at else ${throttles.resetsAt} end`,
        },
      })
      .returning();
    return row ?? first;
  }

  async removeEnded(now: number): Promise<void> {
    await this.orm.delete(this.tables.throttles).where(lte(this.tables.throttles.resetsAt, now));
  }
}
