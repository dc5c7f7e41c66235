import { sql } from "drizzle-orm";
import type { AttemptError, AttemptTrigger, CancelReason, DeliveryStatus } from "@/lib/contracts/operations/deliveries";
import type { EventOrigin } from "@/lib/contracts/operations/events";
import type { Columns } from "../columns";

/** The order in which `deliveries tail` reads attempts. It has no comma, at which drizzle-kit would split it. */
export const ATTEMPT_ORDER_SQL = "(case when logged_at is null then started_at + duration_ms else logged_at end)";

export function historyTables({
  boolean,
  index,
  int64,
  integer,
  json,
  key,
  primaryKey,
  table,
  text,
  uniqueIndex,
}: Columns) {
  // These tables take the whole write load, so they have no foreign keys. Long columns come last: SQLite reads
  // a row from its start.

  const events = table(
    "events",
    {
      id: key("id").primaryKey(),
      workspaceId: key("workspace_id").notNull(),
      type: text("type").notNull(),
      typeKey: key("type_key").notNull(),
      origin: text("origin").$type<EventOrigin>().notNull(),
      idempotencyKey: key("idempotency_key"),
      uid: key("uid"),
      /** A list as JSON text; null when there is none. */
      channels: text("channels"),
      deliveryCount: integer("delivery_count").notNull(),
      createdAt: int64("created_at").notNull(),
      dataBytes: integer("data_bytes").notNull(),
      /** JSON text; null when there is none. It may hold a raw body instead; see `publish/raw-body.ts`. */
      metadata: text("metadata"),
      /** The JSON text `null` once it is erased. */
      data: text("data").notNull(),
      erasedAt: int64("erased_at"),
    },
    (event) => [
      index("events_by_workspace").on(event.workspaceId, event.id),
      index("events_by_type").on(event.workspaceId, event.typeKey, event.id),
      uniqueIndex("events_by_idempotency_key")
        .on(event.idempotencyKey, event.workspaceId)
        .where(sql`idempotency_key is not null`),
      uniqueIndex("events_by_uid")
        .on(event.uid, event.workspaceId)
        .where(sql`uid is not null`),
      // It has all that a list by channel reads, because SQLite reaches `channels` only through the data.
      index("events_with_channels")
        .on(event.workspaceId, event.id, event.typeKey, event.channels)
        .where(sql`channels is not null`),
    ],
  );

  const deliveries = table(
    "deliveries",
    {
      /** Made of its event's id and its webhook's, so it is unique for the pair and sorts in publish order. */
      id: key("id").primaryKey(),
      workspaceId: key("workspace_id").notNull(),
      webhookId: key("webhook_id").notNull(),
      typeKey: key("type_key").notNull(),
      /** The format's version when it was queued, which gives every retry the same body. */
      formatVersion: text("format_version").notNull(),
      status: key("status").$type<DeliveryStatus>().notNull(),
      attemptCount: integer("attempt_count").notNull(),
      /** Automatic attempts under the present schedule. Recovery starts it again. */
      scheduleUsed: integer("schedule_used").notNull(),
      /** Redeliveries that were asked for and are not logged yet. */
      manualRequests: integer("manual_requests").notNull(),
      /** Set exactly while it is pending. */
      nextAttemptAt: int64("next_attempt_at"),
      lastAttemptAt: int64("last_attempt_at"),
      /** Counts only while it is failed. */
      cancelledAt: int64("cancelled_at"),
      /** Goes with `cancelledAt`. Null when a person cancelled it. */
      cancelReason: text("cancel_reason").$type<Exclude<CancelReason, "manual">>(),
      /** Its event's. Whoever holds this row's lock can rely on it, which the event's own row does not offer. */
      erasedAt: int64("erased_at"),
    },
    (delivery) => [
      // With the status first, everybody's pending deliveries share a few pages, and a publish writes only those.
      index("deliveries_by_workspace").on(delivery.status, delivery.workspaceId, delivery.id),
      index("deliveries_by_webhook").on(delivery.status, delivery.webhookId, delivery.id),
      index("deliveries_by_type").on(delivery.workspaceId, delivery.typeKey, delivery.id),
      index("deliveries_due")
        .on(delivery.webhookId, delivery.nextAttemptAt, delivery.id)
        .where(sql`next_attempt_at is not null`),
      index("deliveries_manual")
        .on(delivery.webhookId, delivery.id)
        .where(sql`manual_requests > 0`),
    ],
  );

  const attempts = table(
    "attempts",
    {
      deliveryId: key("delivery_id").notNull(),
      number: integer("number").notNull(),
      trigger: text("triggered_by").$type<AttemptTrigger>().notNull(),
      startedAt: int64("started_at").notNull(),
      durationMs: integer("duration_ms").notNull(),
      statusCode: integer("status_code"),
      errorCode: text("error_code").$type<AttemptError["code"]>(),
      errorMessage: text("error_message"),
      /** The request's body is rebuilt from this and the event. */
      formatVersion: text("format_version").notNull(),
      responseTruncated: boolean("response_truncated").notNull(),
      requestUrl: text("request_url").notNull(),
      /** JSON text, like `responseHeaders`. */
      requestHeaders: text("request_headers").notNull(),
      responseHeaders: text("response_headers"),
      responseBody: text("response_body"),
      /** Null, like `loggedAt`, in the rows that version 0.1 wrote. */
      workspaceId: key("workspace_id"),
      /** When it was recorded, in the time of event ids, which never descends. */
      loggedAt: int64("logged_at"),
    },
    (attempt) => [
      primaryKey({ columns: [attempt.deliveryId, attempt.number] }),
      // Finds new attempts of old deliveries, for `deliveries tail`.
      index("attempts_by_workspace").on(attempt.workspaceId, sql.raw(ATTEMPT_ORDER_SQL)),
    ],
  );

  const countColumns = () => ({
    webhookId: key("webhook_id").notNull(),
    workspaceId: key("workspace_id").notNull(),
    /** An hour or a minute; see `tally.ts`. */
    slot: integer("hour").notNull(),
    pending: integer("pending").notNull(),
    succeeded: integer("succeeded").notNull(),
    failed: integer("failed").notNull(),
    retrying: integer("retrying").notNull().default(0),
    undelivered: integer("undelivered").notNull().default(0),
    /** These two are by the time of the attempt. */
    attemptsSucceeded: integer("attempts_succeeded").notNull().default(0),
    attemptsFailed: integer("attempts_failed").notNull().default(0),
  });
  const timeColumns = () => ({
    webhookId: key("webhook_id").notNull(),
    workspaceId: key("workspace_id").notNull(),
    slot: integer("hour").notNull(),
    bucket: integer("bucket").notNull(),
    count: integer("count").notNull(),
  });

  /** Deliveries by the time of their event and their present status: of a webhook, a workspace or the installation. */
  const deliveryCounts = table("delivery_counts", countColumns(), (row) => [
    primaryKey({ columns: [row.webhookId, row.workspaceId, row.slot] }),
    // Finds the busiest workspaces.
    index("delivery_counts_of_workspaces")
      .on(row.slot)
      .where(sql`webhook_id = ''`),
  ]);

  /** A histogram of the attempts that got a response, with the same keys. */
  const responseTimes = table("response_times", timeColumns(), (row) => [
    primaryKey({ columns: [row.webhookId, row.workspaceId, row.slot, row.bucket] }),
  ]);

  // What is still to be added to the two tables above. A row stays for about a second.
  const deliveryCountChanges = table("delivery_count_changes", countColumns());
  const responseTimeChanges = table("response_time_changes", timeColumns());

  /** The mail outbox: one row for each webhook and kind, which gathers what happened since the last mail. */
  const alerts = table(
    "alerts",
    {
      webhookId: key("webhook_id").notNull(),
      kind: key("kind").$type<"gave_up" | "disabled" | "down" | "recovered" | "certificate">().notNull(),
      /** How many times it happened without a mail yet. */
      unsent: integer("unsent").notNull(),
      /** Of the latest time. */
      deliveryId: text("delivery_id").notNull(),
      reason: text("reason").notNull(),
      raisedAt: int64("raised_at").notNull(),
      /** No mail goes out before this. */
      notBefore: int64("not_before").notNull(),
    },
    (alert) => [primaryKey({ columns: [alert.webhookId, alert.kind] })],
  );

  const inboxRequests = table(
    "inbox_requests",
    {
      id: key("id").primaryKey(),
      webhookId: key("webhook_id").notNull(),
      receivedAt: int64("received_at").notNull(),
      signatureValid: boolean("signature_valid").notNull(),
      statusCode: integer("status_code").notNull(),
      headers: json("headers").$type<Record<string, string>>().notNull(),
      body: text("body").notNull(),
      /** Null in the rows from before events could be erased. */
      deliveryId: key("delivery_id"),
    },
    (request) => [index("inbox_requests_by_webhook").on(request.webhookId, request.id)],
  );

  return {
    events,
    deliveries,
    attempts,
    deliveryCounts,
    responseTimes,
    deliveryCountChanges,
    responseTimeChanges,
    alerts,
    inboxRequests,
  };
}
