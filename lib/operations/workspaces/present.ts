import type { WorkspaceRow } from "@/db/stores/workspaces";
import { toTimestamp } from "@/lib/contracts/fields";
import type { Workspace } from "@/lib/contracts/operations/workspaces";
import type { Context } from "../context";

export async function presentWorkspaces({ services, owner }: Context, rows: WorkspaceRow[]): Promise<Workspace[]> {
  const { scans, database, clock } = services;
  const ids = rows.map((row) => row.id);
  // One workspace has a bounded number of webhooks. A page of them has 250 times that.
  const worst = await (ids.length > 1
    ? scans.run(owner, ({ health }) => health.worstOf(ids, clock.now()))
    : database.stores.health.worstOf(ids, clock.now()));
  return rows.map((row) => ({
    id: row.id,
    name: row.name,
    uid: row.uid,
    metadata: row.metadata ?? {},
    format: row.format,
    max_webhooks: row.maxWebhooks,
    notify_emails: row.notifyEmails,
    retention_days: row.retentionDays,
    health: worst.get(row.id) ?? "healthy",
    created_at: toTimestamp(row.createdAt),
    updated_at: toTimestamp(row.updatedAt ?? row.createdAt),
  }));
}

export async function presentWorkspace(context: Context, row: WorkspaceRow): Promise<Workspace> {
  return (await presentWorkspaces(context, [row]))[0] as Workspace;
}
