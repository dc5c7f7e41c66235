import type { Stores } from "@/db/stores";
import type { Health } from "@/db/stores/health";
import { withoutQuote } from "./erasure/remains";
import { EventRows } from "./publish/event-rows";
import type { Subscriptions } from "./publish/subscriptions";
import { raiseWebhookDown, raiseWebhookRecovered } from "./record/built-in-events";
import type { Target } from "./registry/target";
import { Repeater } from "./repeater";
import type { DeliveryServices } from "./services";

const LOOK_EVERY_MS = 1_000;
const WEBHOOKS_PER_STEP = 200;

interface Review {
  target: Target;
  subscriptions: Subscriptions;
  rows: EventRows;
  now: number;
}

/**
 * Tells people that a webhook is down, and that it is back. Time alone can make that due, so it cannot be left to the
 * attempts, which may be hours apart. Any number of processes may run it.
 */
export class OutageWatcher {
  private readonly repeater: Repeater;
  private stopping = false;

  constructor(private readonly services: DeliveryServices) {
    this.repeater = new Repeater(
      LOOK_EVERY_MS,
      () => this.step(),
      (error) => services.report(error, "reporting outages"),
    );
  }

  start(): void {
    this.repeater.start();
  }

  stop(): Promise<void> {
    this.stopping = true;
    return this.repeater.stop();
  }

  async step(): Promise<void> {
    const { database, registry, clock, turns, report } = this.services;
    for (const id of await database.stores.health.listOutagesToReport(
      clock.now(),
      this.announceAfterMs,
      WEBHOOKS_PER_STEP,
    )) {
      if (this.stopping) return;
      const target = (await registry.targets([id])).get(id);
      if (!target) continue;
      await turns.next(target.webhook.workspaceId);
      // One webhook whose row another process has locked must not hold up the rest.
      await this.review(target).catch((error: unknown) => report(error, "reporting outages"));
    }
  }

  private get announceAfterMs(): number {
    return Math.round(this.services.registry.settings.down_alert_minutes * 60_000);
  }

  private async review(target: Target): Promise<void> {
    const { database, registry, clock, activity } = this.services;
    const moment = { micros: await registry.sync(), now: clock.now() };
    const subscriptions = await registry.subscriptions(target.webhook.workspaceId);
    const advance = async (stores: Stores): Promise<{ before?: Health; after?: Health; rows: EventRows }> => {
      const rows = new EventRows(moment);
      const [before] = await stores.health.lock([target.webhook.id]);
      if (!before) return { rows };
      const after = await this.nextStage(stores, before, { target, subscriptions, rows, now: moment.now });
      await stores.health.save([after]);
      await rows.write(stores);
      return { before, after, rows };
    };
    const { before, after, rows } = await database.transaction(advance, { lockWait: "brief" });
    rows.announce(database);
    if (!before || before.outageStage === after?.outageStage) return;
    if (before.outageStage === "starting") activity.emit("wentDown", target.webhook, before);
    if (before.outageStage === "ended" || before.outageStage === "recovered")
      activity.emit("cameBack", target.webhook, before);
  }

  private async nextStage(
    stores: Stores,
    health: Health,
    { target, subscriptions, rows, now }: Review,
  ): Promise<Health> {
    const { id: webhookId, workspaceId } = target.webhook;
    const mail = async (kind: "down" | "recovered"): Promise<void> => {
      if (!this.services.mailEnabled) return;
      const reason = withoutQuote({ errorCode: health.causeErrorCode, errorMessage: health.causeErrorMessage });
      const cause = { deliveryId: health.causeDeliveryId ?? "", reason };
      await stores.mail.raise({ webhookId, kind, unsent: 1, ...cause, raisedAt: now });
    };

    if (health.outageStage === "recovered") {
      raiseWebhookRecovered(rows, subscriptions, target, health, now);
      await mail("recovered");
    }
    if (health.outageStage === "ended" || health.outageStage === "recovered") {
      // It may have begun to fail again since.
      if (health.downAt === null) return { ...health, outageStage: null, outageSince: null };
      return { ...health, outageStage: "starting", outageSince: Math.min(health.downAt, now) };
    }
    if (health.outageStage === null || health.outageStage === "announced" || (health.downAt ?? Infinity) > now)
      return health;
    if (now - (health.outageSince ?? now) < this.announceAfterMs) return { ...health, outageStage: "logged" };
    const { pending } = await stores.counters.total({ webhookId, workspaceId });
    raiseWebhookDown(rows, subscriptions, target, health, pending);
    await mail("down");
    return { ...health, outageStage: "announced" };
  }
}
