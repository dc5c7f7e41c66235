export const PERMISSIONS = [
  "session:read",
  "account:write",
  "webhooks:read",
  "webhooks:write",
  "webhooks:pull",
  "events:read",
  "events:publish",
  "events:erase",
  "catalogue:read",
  "catalogue:write",
  "workspaces:read",
  "workspaces:write",
  "portal:write",
  "keys:read",
  "keys:write",
  "users:read",
  "users:write",
  "settings:read",
  "settings:write",
  "audit:read",
  "metrics:read",
  // Held only by the one-time link that each is named for.
  "setup:complete",
  "invitation:accept",
] as const;
export type Permission = (typeof PERMISSIONS)[number];

export const CALLER_KINDS = ["user", "api_key", "portal"] as const;
export type CallerKind = (typeof CALLER_KINDS)[number];

export const ROLES = ["owner", "admin", "viewer"] as const;
export type Role = (typeof ROLES)[number];

export const KEY_SCOPES = ["admin", "publish", "read"] as const;
export type KeyScope = (typeof KEY_SCOPES)[number];
