import { sql } from "drizzle-orm";
import type { Settings } from "@/lib/contracts/operations/settings";
import type { DisabledReason, Filter } from "@/lib/contracts/webhook";
import type { Columns } from "../columns";

export function setupTables({ boolean, index, int64, integer, json, key, real, table, text, uniqueIndex }: Columns) {
  /** One row. */
  const installation = table("installation", {
    id: integer("id").primaryKey(),
    /** Grows with every change to what processes cache. */
    revision: int64("revision").notNull(),
    /** Tells a wrong master key from the right one. */
    keyCheck: text("key_check").notNull(),
    settings: json("settings").$type<Partial<Settings>>().notNull(),
  });

  /** What each of the latest revisions touched, so that a process forgets only that part of its cache. */
  const changes = table("changes", {
    revision: int64("revision").primaryKey(),
    /** Null for a change to the whole installation. */
    workspaceId: key("workspace_id"),
  });

  const workspaces = table(
    "workspaces",
    {
      id: key("id").primaryKey(),
      name: text("name").notNull(),
      /** A second name, which may change. No other workspace has it as its id or its uid. */
      uid: key("uid"),
      metadata: json("metadata").$type<Record<string, string>>(),
      /** Null until it is first changed. */
      updatedAt: int64("updated_at"),
      format: key("format"),
      maxWebhooks: integer("max_webhooks"),
      notifyEmails: json("notify_emails").$type<string[]>().notNull(),
      createdAt: int64("created_at").notNull(),
      /** Set until housekeeping has removed its data. */
      deletedAt: int64("deleted_at"),
      /** Null follows the installation's setting. */
      retentionDays: real("retention_days"),
    },
    (workspace) => [
      uniqueIndex("workspaces_by_uid")
        .on(workspace.uid)
        .where(sql`uid is not null`),
    ],
  );

  const webhooks = table(
    "webhooks",
    {
      id: key("id").primaryKey(),
      workspaceId: key("workspace_id").notNull(),
      /** The end of its id, which also ends the id of each of its deliveries. */
      idSuffix: key("id_suffix").notNull(),
      /** Other names for it. Within a workspace, a name belongs to one webhook that is not deleted. */
      uid: key("uid"),
      importedId: key("imported_id"),
      metadata: json("metadata").$type<Record<string, string>>(),
      channels: json("channels").$type<string[]>(),
      /** Set when it is created through Svix's API, and never changed. */
      secretReadable: boolean("secret_readable").notNull().default(false),
      /** URL, secrets, keys and custom headers, encrypted together. */
      sealed: text("sealed").notNull(),
      previousSecretExpiresAt: int64("previous_secret_expires_at"),
      events: json("events").$type<string[]>().notNull(),
      description: text("description").notNull(),
      format: key("format").notNull(),
      filter: json("filter").$type<Filter>(),
      retrySchedule: json("retry_schedule").$type<number[]>(),
      timeoutSeconds: real("timeout_seconds"),
      rateLimit: real("rate_limit"),
      ordered: boolean("ordered").notNull(),
      catchUp: boolean("catch_up").notNull().default(false),
      /** What its test inbox responds with; null without one. */
      inboxStatus: integer("inbox_status"),
      /** Set exactly for a pull webhook. */
      pullTokenHash: key("pull_token_hash"),
      /** Its client certificate's. */
      certificateExpiresAt: int64("certificate_expires_at"),
      /** Null while it is active. */
      disabledReason: text("disabled_reason").$type<DisabledReason>(),
      disabledAt: int64("disabled_at"),
      createdAt: int64("created_at").notNull(),
      updatedAt: int64("updated_at").notNull(),
      /** Set until housekeeping has removed its deliveries. */
      deletedAt: int64("deleted_at"),
    },
    (webhook) => [
      index("webhooks_by_workspace").on(webhook.workspaceId, webhook.id),
      uniqueIndex("webhooks_by_suffix").on(webhook.idSuffix, webhook.workspaceId),
      index("webhooks_by_uid")
        .on(webhook.uid, webhook.workspaceId)
        .where(sql`uid is not null`),
      index("webhooks_by_imported_id")
        .on(webhook.importedId, webhook.workspaceId)
        .where(sql`imported_id is not null`),
      uniqueIndex("webhooks_by_pull_token")
        .on(webhook.pullTokenHash)
        .where(sql`pull_token_hash is not null`),
      index("webhooks_by_certificate_expiry")
        .on(webhook.certificateExpiresAt)
        .where(sql`certificate_expires_at is not null`),
      index("webhooks_deleted")
        .on(webhook.deletedAt)
        .where(sql`deleted_at is not null`),
    ],
  );

  const eventTypes = table(
    "event_types",
    {
      /** The name in lower case. */
      key: key("key").primaryKey(),
      name: text("name").notNull(),
      group: text("group_name"),
      description: text("description").notNull(),
      /** JSON text, as written. */
      sample: text("sample"),
      schema: text("json_schema"),
      createdAt: int64("created_at").notNull(),
      /** The workspace whose own key first published it. Null once somebody has saved it. */
      addedBy: key("added_by"),
      archived: boolean("archived").notNull().default(false),
      deprecated: boolean("deprecated").notNull().default(false),
      /** JSON text: a schema for each version, as Svix's API gives them. Nothing is checked against these. */
      versions: text("versions"),
      /** Null until somebody has saved it. */
      updatedAt: int64("updated_at"),
    },
    (type) => [
      index("event_types_by_source")
        .on(type.addedBy)
        .where(sql`added_by is not null`),
    ],
  );

  /** Custom formats. */
  const formats = table("formats", {
    name: key("name").primaryKey(),
    definition: json("definition").notNull(),
    createdAt: int64("created_at").notNull(),
    updatedAt: int64("updated_at").notNull(),
  });

  /** Every definition that a preset or a custom format has had. Never changed, so the log can rebuild any body. */
  const formatVersions = table("format_versions", {
    id: key("id").primaryKey(),
    definition: json("definition").notNull(),
  });

  return { installation, changes, workspaces, webhooks, eventTypes, formats, formatVersions };
}
