import type { ApiKeyRow } from "@/db/stores/api-keys";
import type { PortalLinkRow } from "@/db/stores/portal-links";
import type { UserRow } from "@/db/stores/users";
import type { CallerKind, KeyScope, Permission, Role } from "@/lib/contracts/permissions";
import { Problem } from "@/lib/contracts/problem";

/** Who is calling, however they proved it. */
export interface Actor {
  kind: CallerKind;
  id: string;
  name: string;
  role: Role | null;
  /** The one workspace that it can reach; null for all of them. */
  workspaceId: string | null;
  /** The one webhook that a pull token can reach. */
  webhookId?: string;
  permissions: ReadonlySet<Permission>;
  expiresAt: number | null;
  /** The hash of the one-time link that it came with. */
  linkHash?: string;
  /** Set while it calls through Svix's API. */
  via?: "svix";
}

type Grants<Name extends string> = Record<Name, ReadonlySet<Permission>>;

// A key that is bound to a workspace gets only the first list of each pair.
const READ_WORKSPACE: Permission[] = [
  "session:read",
  "webhooks:read",
  "events:read",
  "catalogue:read",
  "workspaces:read",
];
const READ: Permission[] = [...READ_WORKSPACE, "settings:read", "metrics:read"];

const WRITE_WORKSPACE: Permission[] = [
  "webhooks:write",
  "webhooks:pull",
  "events:publish",
  "events:erase",
  "portal:write",
  "keys:read",
  "keys:write",
  "audit:read",
];
const WRITE: Permission[] = [...WRITE_WORKSPACE, "catalogue:write", "workspaces:write", "users:read"];

export const ROLE_PERMISSIONS: Grants<Role> = {
  owner: new Set([...READ, ...WRITE, "account:write", "users:write", "settings:write"]),
  admin: new Set([...READ, ...WRITE, "account:write"]),
  viewer: new Set([...READ, "account:write"]),
};

export const SCOPE_PERMISSIONS: Grants<KeyScope> = {
  admin: new Set([...READ, ...WRITE]),
  publish: new Set(["session:read", "events:publish"]),
  read: new Set(READ),
};

const BOUND_SCOPE_PERMISSIONS: Grants<KeyScope> = {
  admin: new Set([...READ_WORKSPACE, ...WRITE_WORKSPACE]),
  publish: SCOPE_PERMISSIONS.publish,
  read: new Set(READ_WORKSPACE),
};

const PORTAL_PERMISSIONS: Grants<"read" | "write"> = {
  read: new Set(["session:read", "webhooks:read", "catalogue:read"]),
  write: new Set(["session:read", "webhooks:read", "catalogue:read", "webhooks:write", "webhooks:pull"]),
};

export function userActor(
  { id, email, role }: Pick<UserRow, "id" | "email" | "role">,
  expiresAt: number | null,
): Actor {
  return { kind: "user", id, name: email, role, workspaceId: null, permissions: ROLE_PERMISSIONS[role], expiresAt };
}

export function keyActor({
  id,
  name,
  scope,
  workspaceId,
}: Pick<ApiKeyRow, "id" | "name" | "scope" | "workspaceId">): Actor {
  const permissions = (workspaceId === null ? SCOPE_PERMISSIONS : BOUND_SCOPE_PERMISSIONS)[scope];
  return { kind: "api_key", id, name, role: null, workspaceId, permissions, expiresAt: null };
}

export function portalActor({ id, workspaceId, readOnly, expiresAt }: PortalLinkRow): Actor {
  const name = readOnly ? "Read-only portal link" : "Portal link";
  const permissions = PORTAL_PERMISSIONS[readOnly ? "read" : "write"];
  return { kind: "portal", id, name, role: null, workspaceId, permissions, expiresAt };
}

export function pullActor({ id, workspaceId }: { id: string; workspaceId: string }): Actor {
  const permissions = new Set<Permission>(["webhooks:pull"]);
  return {
    kind: "api_key",
    id,
    name: "Pull token",
    role: null,
    workspaceId,
    webhookId: id,
    permissions,
    expiresAt: null,
  };
}

/** The holder of a one-time link: a user's, or without one the set-up link. */
export function linkActor(link: { tokenHash: string; expiresAt: number }, user: UserRow | null): Actor {
  return {
    kind: "user",
    id: user?.id ?? "setup",
    name: user?.email ?? "Set-up link",
    role: null,
    workspaceId: null,
    permissions: new Set([user ? "invitation:accept" : "setup:complete"]),
    expiresAt: link.expiresAt,
    linkHash: link.tokenHash,
  };
}

/** Nobody makes a credential that can do, or reach, more than they can. */
export function requireNoStronger(made: Actor, maker: Actor): void {
  const reachesMore = maker.workspaceId !== null && made.workspaceId !== maker.workspaceId;
  if (!reachesMore && [...made.permissions].every((permission) => maker.permissions.has(permission))) return;
  throw new Problem("forbidden", `${maker.name} cannot make a credential that is stronger than its own.`);
}
