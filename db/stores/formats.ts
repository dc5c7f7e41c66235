import { eq } from "drizzle-orm";
import type { Row } from "../schema";
import { Store } from "./store";

export class FormatStore extends Store {
  async get(name: string): Promise<Row<"formats"> | undefined> {
    const { formats } = this.tables;
    const [row] = await this.orm.select().from(formats).where(eq(formats.name, name));
    return row;
  }

  async getVersion(id: string): Promise<Row<"formatVersions"> | undefined> {
    const { formatVersions } = this.tables;
    const [row] = await this.orm.select().from(formatVersions).where(eq(formatVersions.id, id));
    return row;
  }

  async keepVersion(version: Row<"formatVersions">): Promise<void> {
    await this.orm.insert(this.tables.formatVersions).values(version).onConflictDoNothing();
  }
}
