import { and, eq, gt, gte, inArray, isNotNull, isNull, lt, lte, or, type SQL, sql } from "drizzle-orm";
import type { HealthState } from "@/lib/contracts/webhook";
import type { TextPattern } from "@/lib/json/text-search";
import type { Row, Tables } from "../schema";
import { healthRank, rankIs } from "./health";
import { inOrder, Store } from "./store";

export type WorkspaceRow = Row<"workspaces">;

export class WorkspaceStore extends Store {
  async get(id: string): Promise<WorkspaceRow | undefined> {
    const { workspaces } = this.tables;
    const [row] = await this.orm
      .select()
      .from(workspaces)
      .where(and(eq(workspaces.id, id), isNull(workspaces.deletedAt)));
    return row;
  }

  /** Of those that have a period of their own. */
  async retentionDaysOf(ids: readonly string[]): Promise<Map<string, number | null>> {
    const { workspaces } = this.tables;
    const { id, retentionDays, deletedAt } = workspaces;
    const wanted = and(inArray(id, [...new Set(ids)]), isNotNull(retentionDays), isNull(deletedAt));
    const rows = await this.orm.select({ id, retentionDays }).from(workspaces).where(wanted);
    return new Map(rows.map((row) => [row.id, row.retentionDays]));
  }

  /** The id of the workspace that has this id or this uid. */
  async idOf(name: string): Promise<string | undefined> {
    const { workspaces } = this.tables;
    const named = and(or(eq(workspaces.id, name), eq(workspaces.uid, name)), isNull(workspaces.deletedAt));
    return (await this.orm.select({ id: workspaces.id }).from(workspaces).where(named))[0]?.id;
  }

  /** Newest first. Callers choose the ids, so a place in the list is a time and an id. */
  async list(query: {
    limit: number;
    before?: { createdAt: number; id: string };
    ascending?: boolean;
    only?: string;
    /** For its name, its id or its uid. Only in a scan. */
    pattern?: TextPattern;
    health?: { is: HealthState; at: number };
  }): Promise<WorkspaceRow[]> {
    const { workspaces } = this.tables;
    const { id, uid, name, createdAt, deletedAt } = workspaces;
    const [past, atOrPast] = query.ascending ? [gt, gte] : [lt, lte];
    const { before, only, pattern, health } = query;
    return this.orm
      .select()
      .from(workspaces)
      .where(
        and(
          isNull(deletedAt),
          only === undefined ? undefined : eq(id, only),
          before &&
            and(atOrPast(createdAt, before.createdAt), or(past(createdAt, before.createdAt), past(id, before.id))),
          pattern &&
            or(
              this.statements.textMatches(name, pattern),
              this.statements.textMatches(id, pattern),
              and(isNotNull(uid), this.statements.textMatches(uid, pattern)),
            ),
          health && rankIs(this.worstRank(health.at), health.is),
        ),
      )
      .orderBy(inOrder(createdAt, query), inOrder(id, query))
      .limit(query.limit);
  }

  async update({ id, createdAt: _createdAt, deletedAt: _deletedAt, ...editable }: WorkspaceRow): Promise<void> {
    const { workspaces } = this.tables;
    await this.orm.update(workspaces).set(editable).where(eq(workspaces.id, id));
  }

  /** False when the id is taken, also by a workspace whose data is still being removed. */
  async insert(row: Tables["workspaces"]["$inferInsert"]): Promise<boolean> {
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
    await this.orm.update(workspaces).set({ deletedAt, uid: null }).where(eq(workspaces.id, id));
    await this.orm.update(webhooks).set({ deletedAt }).where(eq(webhooks.workspaceId, id));
  }

  private worstRank(now: number): SQL {
    const { workspaces, webhooks, webhookHealth } = this.tables;
    return sql`(select coalesce(max(${healthRank(this.tables, now)}), 0)
      from ${webhooks} join ${webhookHealth} on ${webhookHealth.webhookId} = ${webhooks.id}
      where ${webhooks.workspaceId} = ${workspaces.id} and ${webhooks.deletedAt} is null)`;
  }
}
