import { countOf } from "@/components/ui/quantities";
import type { AuditEntry } from "@/lib/contracts/operations/audit-log";

export const ACTION_LABELS: Record<string, string> = {
  webhooks_create: "Added a webhook",
  webhooks_update: "Changed a webhook",
  webhooks_delete: "Deleted a webhook",
  webhooks_disable: "Disabled a webhook",
  webhooks_rotate_secret: "Rotated a secret",
  webhooks_read_secret: "Read a secret",
  webhooks_read_headers: "Read a webhook’s headers",
  webhooks_rotate_pull_token: "Replaced a pull token",
  webhooks_recover: "Recovered deliveries",
  webhooks_cancel: "Cancelled pending deliveries",
  deliveries_create: "Sent an event to another webhook",
  deliveries_redeliver: "Redelivered an event",
  deliveries_redeliver_many: "Redelivered several events",
  deliveries_erase_response: "Erased a response",
  events_erase: "Erased an event’s data",
  events_erase_matching: "Erased events by metadata",
  inbox_update: "Changed a test inbox",
  event_types_put: "Saved an event type",
  catalogue_save: "Saved an event type through Svix’s API",
  event_types_delete: "Deleted an event type",
  event_types_delete_source: "Deleted a workspace’s event types",
  event_types_import: "Imported event types",
  formats_create: "Added a format",
  formats_put: "Saved a format",
  formats_delete: "Deleted a format",
  workspaces_create: "Added a workspace",
  workspaces_update: "Changed a workspace",
  workspaces_put: "Saved a workspace",
  workspaces_delete: "Deleted a workspace",
  portal_links_create: "Created a portal link",
  portal_links_delete: "Revoked a portal link",
  portal_links_delete_all: "Revoked all portal links",
  api_keys_create: "Created an API key",
  api_keys_delete: "Revoked an API key",
  users_invite: "Invited a user",
  users_create_link: "Created a one-time link",
  users_update: "Changed a role",
  users_delete: "Removed a user",
  users_reset_password: "Reset a password",
  invitations_accept: "Used a one-time link",
  account_change_password: "Changed their password",
  setup_complete: "Created the first owner",
  sign_in: "Signed in",
  settings_update: "Changed settings",
};

export function actionLabel({ action }: AuditEntry): string {
  return ACTION_LABELS[action] ?? action;
}

/** What people call the thing that was changed, where the entry knows it. */
export function targetName({ action, details, target, actor }: AuditEntry): string {
  if (action === "settings_update") return Object.keys(details).join(", ");
  if (action === "events_erase_matching") return countOf(Number(details.count), "event");
  const name = details.email ?? details.name ?? details.url;
  if (typeof name === "string" && name) return name;
  return target === actor.id ? actor.name : target;
}
