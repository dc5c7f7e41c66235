import { sql } from "drizzle-orm";
import type { AttemptError } from "@/lib/contracts/operations/deliveries";
import type { Columns } from "../columns";

/** Which of some events go to which webhooks. It is stored, so a later release must still read this shape. */
export interface FanOutPlan {
  webhooks: [webhookId: string, formatVersion: string][];
  /** In the order of their ids. `recipients` is base64 of one bit for each of `webhooks`, lowest bit first. */
  events: [eventId: string, typeKey: string, recipients: string][];
}

/**
 * How far an outage has been reported. The recorder starts and ends one, and `OutageWatcher` takes it from each stage to
 * the next: `starting`, `logged`, `announced`. A success makes a logged one `ended`, and an announced one `recovered`.
 */
type OutageStage = "starting" | "logged" | "announced" | "ended" | "recovered";

export function sendingTables({ boolean, index, int64, integer, json, key, table, text }: Columns) {
  /** Events of one workspace with too many deliveries for one transaction. The row goes once all are written. */
  const fanOuts = table(
    "fan_outs",
    {
      /** Its first event's. */
      id: key("id").primaryKey(),
      workspaceId: key("workspace_id").notNull(),
      lastEventId: key("last_event_id").notNull(),
      /** The deliveries of all earlier events are written. */
      nextEventId: key("next_event_id").notNull(),
      /** The place in the plan's webhooks at which the next slice starts. */
      nextWebhook: integer("next_webhook").notNull(),
      createdAt: int64("created_at").notNull(),
      plan: json("plan").$type<FanOutPlan>().notNull(),
    },
    (fanOut) => [
      index("fan_outs_by_workspace").on(fanOut.workspaceId, fanOut.id),
      index("fan_outs_by_next_event").on(fanOut.workspaceId, fanOut.nextEventId),
    ],
  );

  /** Which process sends a webhook's deliveries, on PostgreSQL. One row for each webhook. */
  const leases = table("leases", {
    webhookId: key("webhook_id").primaryKey(),
    owner: text("owner"),
    expiresAt: int64("expires_at").notNull(),
  });

  /** One row for each webhook, kept apart from it because every attempt changes it. */
  const webhookHealth = table(
    "webhook_health",
    {
      webhookId: key("webhook_id").primaryKey(),
      lastAttemptAt: int64("last_attempt_at"),
      lastStatusCode: integer("last_status_code"),
      lastErrorCode: text("last_error_code").$type<AttemptError["code"]>(),
      lastErrorMessage: text("last_error_message"),
      failingSince: int64("failing_since"),
      lastFailureAt: int64("last_failure_at"),
      /** A delivery gave up, and none has succeeded since. */
      gaveUp: boolean("gave_up").notNull(),
      pausedUntil: int64("paused_until"),
      recoveryStartedAt: int64("recovery_started_at"),
      recoveryTotal: integer("recovery_total").notNull(),
      recoverySucceeded: integer("recovery_succeeded").notNull().default(0),
      recoveryFailed: integer("recovery_failed").notNull().default(0),
      /** The latest attempts from the oldest failure among them, as `f` and `s`. Tests change nothing from here on. */
      recentAttempts: text("recent_attempts").notNull().default(""),
      /** From when it counts as down, unless an attempt succeeds first. */
      downAt: int64("down_at"),
      degradedUntil: int64("degraded_until"),
      /** The latest automatic attempt that failed. */
      causeAt: int64("cause_at"),
      causeDeliveryId: text("cause_delivery_id"),
      causeStatusCode: integer("cause_status_code"),
      causeErrorCode: text("cause_error_code").$type<AttemptError["code"]>(),
      causeErrorMessage: text("cause_error_message"),
      outageStage: key("outage_stage").$type<OutageStage>(),
      outageSince: int64("outage_since"),
      /** When its waiting retries are to be sent early. */
      catchUpAt: int64("catch_up_at"),
      /** When a consumer last took or acknowledged a delivery. */
      consumerSeenAt: int64("consumer_seen_at"),
      /** The expiry of the client certificate that people were last warned of. */
      warnedOfExpiry: int64("warned_of_expiry"),
    },
    (health) => [
      index("webhook_health_outages")
        .on(health.outageStage)
        .where(sql`outage_stage is not null`),
      index("webhook_health_catch_ups")
        .on(health.catchUpAt)
        .where(sql`catch_up_at is not null`),
    ],
  );

  return { fanOuts, leases, webhookHealth };
}
