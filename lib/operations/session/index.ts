import { toTimestamp } from "@/lib/contracts/fields";
import { sessionGet } from "@/lib/contracts/operations/session";
import { implement, type Implementation } from "../context";

const getSession = implement(sessionGet, async (_input, { actor, services }) => {
  const { registry, environment, mailEnabled } = services;
  const { default_format, source_addresses, portal_name, portal_logo_url, portal_color } = registry.settings;
  const workspace = actor.workspaceId === null ? undefined : await registry.workspace(actor.workspaceId);
  return {
    kind: actor.kind,
    name: actor.name,
    user_id: actor.kind === "user" ? actor.id : null,
    role: actor.role,
    workspace: actor.workspaceId,
    permissions: [...actor.permissions],
    expires_at: toTimestamp(actor.expiresAt),
    installation: {
      public_url: environment.publicUrl,
      default_format: workspace?.format ?? default_format,
      mail_enabled: mailEnabled,
      source_addresses,
      portal_name,
      portal_logo_url,
      portal_color,
    },
  };
});

export const sessionImplementations: Implementation[] = [getSession];
