import { sql } from "drizzle-orm";
import type { Row } from "../schema";
import { Store } from "./store";

export class MailStore extends Store {
  /** Adds to the webhook's unsent alert of that kind. */
  async raise(alert: Omit<Row<"alerts">, "notBefore">): Promise<void> {
    const { alerts } = this.tables;
    const { deliveryId, reason, raisedAt } = alert;
    await this.orm
      .insert(alerts)
      .values({ ...alert, notBefore: 0 })
      .onConflictDoUpdate({
        target: [alerts.webhookId, alerts.kind],
        set: { deliveryId, reason, raisedAt, unsent: sql`${alerts.unsent} + excluded.unsent` },
      });
  }
}
