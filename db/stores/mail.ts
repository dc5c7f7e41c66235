import { and, eq, gt, isNotNull, lte, type SQL, sql } from "drizzle-orm";
import type { Row } from "../schema";
import { Store } from "./store";

export type Alert = Row<"alerts">;

/** What happens together goes into one mail: a burst of failures, or a 410 and the disabling that follows it. */
const GATHER_MS = 2_000;

export class MailStore extends Store {
  /** Adds to the webhook's unsent alert of that kind. */
  async raise(alert: Omit<Alert, "notBefore">): Promise<void> {
    const { alerts } = this.tables;
    const { deliveryId, reason, raisedAt } = alert;
    await this.orm
      .insert(alerts)
      .values({ ...alert, notBefore: raisedAt + GATHER_MS })
      .onConflictDoUpdate({
        target: [alerts.webhookId, alerts.kind],
        set: { deliveryId, reason, raisedAt, unsent: sql`${alerts.unsent} + excluded.unsent` },
      });
  }

  /** The webhooks with an alert whose wait is over, the longest waiting first. */
  async listDue(now: number, limit: number): Promise<string[]> {
    const { alerts } = this.tables;
    const rows = await this.orm
      .select({ webhookId: alerts.webhookId })
      .from(alerts)
      .where(lte(alerts.notBefore, now))
      .orderBy(alerts.notBefore)
      .limit(limit);
    return [...new Set(rows.map((row) => row.webhookId))];
  }

  /** Takes a webhook's due alerts from all other processes until `until`, and forgets those with nothing to tell. */
  async claim(webhookId: string, now: number, until: number): Promise<Alert[]> {
    const { alerts } = this.tables;
    const due = and(eq(alerts.webhookId, webhookId), lte(alerts.notBefore, now));
    await this.orm.delete(alerts).where(and(due, eq(alerts.unsent, 0)));
    return this.orm
      .update(alerts)
      .set({ notBefore: until })
      .where(and(due, gt(alerts.unsent, 0)))
      .returning();
  }

  /** Counts a claimed alert as told. What was raised since the claim stays for the next mail. */
  async markSent(claimed: Alert, notBefore: number): Promise<void> {
    const { alerts } = this.tables;
    await this.orm
      .update(alerts)
      .set({ notBefore, unsent: sql`${alerts.unsent} - ${claimed.unsent}` })
      .where(this.stillClaimed(claimed));
  }

  async postpone(claimed: Alert, notBefore: number): Promise<void> {
    await this.orm.update(this.tables.alerts).set({ notBefore }).where(this.stillClaimed(claimed));
  }

  /** Without those who are only invited. */
  async listOwnerAddresses(): Promise<string[]> {
    const { users } = this.tables;
    const owners = await this.orm
      .select({ email: users.email })
      .from(users)
      .where(and(eq(users.role, "owner"), isNotNull(users.joinedAt)))
      .orderBy(users.email);
    return owners.map((owner) => owner.email);
  }

  /** A later claim has moved `notBefore`, so a process that took too long changes nothing. */
  private stillClaimed({ webhookId, kind, notBefore }: Alert): SQL | undefined {
    const { alerts } = this.tables;
    return and(eq(alerts.webhookId, webhookId), eq(alerts.kind, kind), eq(alerts.notBefore, notBefore));
  }
}
