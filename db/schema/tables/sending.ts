import type { AttemptError } from "@/lib/contracts/operations/deliveries";
import type { Columns } from "../columns";

export function sendingTables({ boolean, int64, integer, key, table, text }: Columns) {
  /** Which process sends a webhook's deliveries. One row for each webhook. */
  const leases = table("leases", {
    webhookId: key("webhook_id").primaryKey(),
    owner: text("owner"),
    expiresAt: int64("expires_at").notNull(),
  });

  /** One row for each webhook, kept apart from it because every attempt changes it. */
  const webhookHealth = table("webhook_health", {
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
  });

  return { leases, webhookHealth };
}
