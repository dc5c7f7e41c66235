import type { EventEmitter } from "node:events";
import type { Database } from "@/db/database";
import type { Health } from "@/db/stores/health";
import type { WebhookRow } from "@/db/stores/webhooks";
import type { DisabledReason } from "@/lib/contracts/webhook";
import type { Clock } from "./clock";
import type { Failure, FinishedAttempt } from "./courier";
import type { Registry } from "./registry/registry";
import type { Scans } from "./shares/scans";
import type { Turns } from "./shares/turns";

/** What has happened in this process, for the log, the metrics and housekeeping. */
export type Activity = EventEmitter<{
  published: [count: number];
  attempted: [attempt: FinishedAttempt];
  /** A delivery's last automatic attempt failed. */
  gaveUp: [attempt: FinishedAttempt];
  wentDown: [webhook: WebhookRow, health: Health];
  cameBack: [webhook: WebhookRow, health: Health];
  disabled: [reason: DisabledReason, cause: Failure];
  /** A workspace's own period, which housekeeping should apply soon. */
  retentionChanged: [];
}>;

/** What every part of delivery works with. */
export interface DeliveryServices {
  database: Database;
  registry: Registry;
  clock: Clock;
  turns: Turns;
  scans: Scans;
  activity: Activity;
  mailEnabled: boolean;
  /** For a failure that no caller is waiting to hear of. `doing` reads like "recording attempts". */
  report(error: unknown, doing: string): void;
}
