import { type KeyScope, type Permission, PERMISSIONS, type Role } from "@/lib/contracts/permissions";

/** Who is calling, however they proved it. */
export interface Actor {
  kind: "user" | "api_key" | "portal";
  id: string;
  name: string;
  role: Role | null;
  /** The one workspace that it can reach; null for all of them. */
  workspaceId: string | null;
  permissions: ReadonlySet<Permission>;
  expiresAt: number | null;
}

const READ: Permission[] = [
  "session:read",
  "webhooks:read",
  "events:read",
  "catalogue:read",
  "workspaces:read",
  "settings:read",
  "metrics:read",
];

const ADMIN: Permission[] = [
  ...READ,
  "webhooks:write",
  "events:publish",
  "catalogue:write",
  "workspaces:write",
  "portal:write",
  "keys:read",
  "keys:write",
  "users:read",
  "audit:read",
];

export const ROLE_PERMISSIONS: Record<Role, ReadonlySet<Permission>> = {
  owner: new Set(PERMISSIONS),
  admin: new Set([...ADMIN, "account:write"]),
  viewer: new Set([...READ, "account:write"]),
};

export const SCOPE_PERMISSIONS: Record<KeyScope, ReadonlySet<Permission>> = {
  admin: new Set(ADMIN),
  publish: new Set(["session:read", "events:publish"]),
  read: new Set(READ),
};
