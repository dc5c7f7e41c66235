import type { CallerKind, KeyScope, Role } from "@/lib/contracts/permissions";
import type { Columns } from "../columns";

export function accessTables({ boolean, index, int64, integer, json, key, table, text, uniqueIndex }: Columns) {
  const users = table(
    "users",
    {
      id: key("id").primaryKey(),
      email: key("email").notNull(),
      role: text("role").$type<Role>().notNull(),
      passwordHash: text("password_hash"),
      createdAt: int64("created_at").notNull(),
      /** Null while the user is only invited. */
      joinedAt: int64("joined_at"),
      lastSignInAt: int64("last_sign_in_at"),
    },
    (user) => [uniqueIndex("users_by_email").on(user.email)],
  );

  const sessions = table("sessions", {
    tokenHash: key("token_hash").primaryKey(),
    userId: key("user_id").notNull(),
    expiresAt: int64("expires_at").notNull(),
  });

  /** Each lets its holder choose a password, once. */
  const oneTimeLinks = table("one_time_links", {
    tokenHash: key("token_hash").primaryKey(),
    /** Null for a set-up link, which creates the first owner. */
    userId: key("user_id"),
    expiresAt: int64("expires_at").notNull(),
  });

  const portalLinks = table(
    "portal_links",
    {
      id: key("id").primaryKey(),
      tokenHash: key("token_hash").notNull(),
      workspaceId: key("workspace_id").notNull(),
      /** Tells its workspace from a later one with the same id. */
      workspaceCreatedAt: int64("workspace_created_at").notNull(),
      readOnly: boolean("read_only").notNull(),
      createdBy: text("created_by").notNull(),
      createdAt: int64("created_at").notNull(),
      expiresAt: int64("expires_at").notNull(),
    },
    (link) => [
      uniqueIndex("portal_links_by_hash").on(link.tokenHash),
      index("portal_links_by_workspace").on(link.workspaceId, link.id),
      index("portal_links_by_expiry").on(link.expiresAt),
    ],
  );

  const apiKeys = table(
    "api_keys",
    {
      id: key("id").primaryKey(),
      name: text("name").notNull(),
      scope: text("scope").$type<KeyScope>().notNull(),
      workspaceId: key("workspace_id"),
      keyHash: key("key_hash").notNull(),
      /** The key's last characters. */
      hint: text("hint").notNull(),
      createdBy: text("created_by").notNull(),
      createdAt: int64("created_at").notNull(),
      lastUsedAt: int64("last_used_at"),
    },
    (apiKey) => [
      uniqueIndex("api_keys_by_hash").on(apiKey.keyHash),
      index("api_keys_by_workspace").on(apiKey.workspaceId, apiKey.id),
    ],
  );

  const auditLog = table(
    "audit_log",
    {
      id: key("id").primaryKey(),
      /** Null for a change to the whole installation. */
      workspaceId: key("workspace_id"),
      actorKind: text("actor_kind").$type<CallerKind | "system">().notNull(),
      actorId: key("actor_id").notNull(),
      actorName: text("actor_name").notNull(),
      action: key("action").notNull(),
      target: key("target").notNull(),
      details: json("details").$type<Record<string, unknown>>().notNull(),
      createdAt: int64("created_at").notNull(),
    },
    (entry) => [
      index("audit_log_by_workspace").on(entry.workspaceId, entry.id),
      index("audit_log_by_actor").on(entry.actorId, entry.id),
      index("audit_log_by_action").on(entry.action, entry.id),
      index("audit_log_by_target").on(entry.target, entry.id),
    ],
  );

  /** Limits that hold across processes, such as test sends and wrong passwords. */
  const throttles = table("throttles", {
    key: key("key").primaryKey(),
    used: integer("used").notNull(),
    resetsAt: int64("resets_at").notNull(),
  });

  /** The responses to requests with an idempotency key, other than publishes, whose events hold their keys. */
  const replies = table(
    "replies",
    {
      id: key("id").primaryKey(),
      expiresAt: int64("expires_at").notNull(),
      /** Null while the request runs. The caller's credential and key encrypt it, and the master key plays no part. */
      sealed: text("sealed"),
    },
    (reply) => [index("replies_by_expiry").on(reply.expiresAt)],
  );

  return { users, sessions, oneTimeLinks, portalLinks, apiKeys, auditLog, throttles, replies };
}
