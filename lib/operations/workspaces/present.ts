import type { WorkspaceRow } from "@/db/stores/workspaces";
import { toTimestamp } from "@/lib/contracts/fields";
import type { Workspace } from "@/lib/contracts/operations/workspaces";

export function presentWorkspace(row: WorkspaceRow): Workspace {
  return {
    id: row.id,
    name: row.name,
    format: row.format,
    max_webhooks: row.maxWebhooks,
    notify_emails: row.notifyEmails,
    created_at: toTimestamp(row.createdAt),
  };
}
