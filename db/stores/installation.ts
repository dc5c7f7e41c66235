import { sql } from "drizzle-orm";
import type { Row } from "../schema";
import { Store } from "./store";

export class InstallationStore extends Store {
  /** With the database's own time, which all processes share. */
  readRevision(): Promise<{ revision: number; nowMicros: number }> {
    return this.statements.readRevision();
  }

  /** Also locks the row, so transactions that begin with this run one after another. */
  async advanceRevision(): Promise<void> {
    const { installation } = this.tables;
    await this.orm.update(installation).set({ revision: sql`${installation.revision} + 1` });
  }

  async get(): Promise<Row<"installation"> | undefined> {
    const [row] = await this.orm.select().from(this.tables.installation);
    return row;
  }

  async createIfMissing(keyCheck: string): Promise<void> {
    const row = { id: 1, revision: 0, keyCheck, settings: {} };
    await this.orm.insert(this.tables.installation).values(row).onConflictDoNothing();
  }

  async update(changes: Partial<Pick<Row<"installation">, "keyCheck" | "settings">>): Promise<void> {
    await this.orm.update(this.tables.installation).set(changes);
  }
}
