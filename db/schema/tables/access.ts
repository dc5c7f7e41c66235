import type { KeyScope, Role } from "@/lib/contracts/permissions";
import type { Columns } from "../columns";

export function accessTables({ index, int64, integer, json, key, table, text, uniqueIndex }: Columns) {
  const users = table(
    "users",
    {
      id: key("id").primaryKey(),
      email: key("email").notNull(),
      role: text("role").$type<Role>().notNull(),
      passwordHash: text("password_hash"),
      createdAt: int64("created_at").notNull(),
    },
    (user) => [uniqueIndex("users_by_email").on(user.email)],
  );

  const apiKeys = table(
    "api_keys",
    {
      id: key("id").primaryKey(),
      name: text("name").notNull(),
      scope: text("scope").$type<KeyScope>().notNull(),
      workspaceId: key("workspace_id"),
      keyHash: key("key_hash").notNull(),
      createdAt: int64("created_at").notNull(),
    },
    (apiKey) => [uniqueIndex("api_keys_by_hash").on(apiKey.keyHash)],
  );

  const auditLog = table(
    "audit_log",
    {
      id: key("id").primaryKey(),
      /** Null for a change to the whole installation. */
      workspaceId: key("workspace_id"),
      actorKind: text("actor_kind").notNull(),
      actorId: text("actor_id").notNull(),
      actorName: text("actor_name").notNull(),
      action: text("action").notNull(),
      target: text("target").notNull(),
      details: json("details").$type<Record<string, unknown>>().notNull(),
      createdAt: int64("created_at").notNull(),
    },
    (entry) => [index("audit_log_by_workspace").on(entry.workspaceId, entry.id)],
  );

  /** Limits that hold across processes, such as test sends and wrong passwords. */
  const throttles = table("throttles", {
    key: key("key").primaryKey(),
    used: integer("used").notNull(),
    resetsAt: int64("resets_at").notNull(),
  });

  return { users, apiKeys, auditLog, throttles };
}
