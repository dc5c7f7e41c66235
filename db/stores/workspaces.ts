import { and, eq, isNull } from "drizzle-orm";
import type { Row } from "../schema";
import { Store } from "./store";

export class WorkspaceStore extends Store {
  async get(id: string): Promise<Row<"workspaces"> | undefined> {
    const { workspaces } = this.tables;
    const [row] = await this.orm
      .select()
      .from(workspaces)
      .where(and(eq(workspaces.id, id), isNull(workspaces.deletedAt)));
    return row;
  }

  /** False when the id is taken, also by a workspace whose data is still being removed. */
  async insert(row: Row<"workspaces">): Promise<boolean> {
    const { workspaces } = this.tables;
    const inserted = await this.orm
      .insert(workspaces)
      .values(row)
      .onConflictDoNothing()
      .returning({ id: workspaces.id });
    return inserted.length > 0;
  }

  /** It and its webhooks are gone at once for every reader. Housekeeping removes their rows. */
  async markDeleted(id: string, deletedAt: number): Promise<void> {
    const { workspaces, webhooks } = this.tables;
    await this.orm.update(workspaces).set({ deletedAt }).where(eq(workspaces.id, id));
    await this.orm.update(webhooks).set({ deletedAt }).where(eq(webhooks.workspaceId, id));
  }
}
