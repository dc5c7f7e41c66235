import { randomUUID } from "node:crypto";
import type { DeliveryServices } from "../services";
import type { Lane } from "./lane";

export const LEASE_MS = 15_000;
/** A process stops starting requests well before another could take its lease. */
const TRUSTED_MS = 12_000;
const RENEW_AFTER_MS = 4_000;
/** After a refusal, so that each publish does not ask again. A sweep that finds the lease free ends the wait. */
const ASK_AGAIN_MS = 1_000;

/** This process's leases on webhooks. */
export class Leases {
  readonly owner: string = randomUUID();

  constructor(private readonly services: DeliveryServices) {}

  holds(lane: Lane): boolean {
    return performance.now() < lane.leaseTrustedUntil;
  }

  async claim(lanes: readonly Lane[]): Promise<void> {
    const wanted = lanes.filter((lane) => !this.holds(lane) && performance.now() >= lane.claimAfter);
    const taken = await this.take(wanted);
    if (taken.size === 0) return;
    for (const health of await this.services.database.stores.health.getMany([...taken.keys()])) {
      taken.get(health.webhookId)?.resume(health);
    }
  }

  /** Renews all of them once any is due, so that they share one commit. */
  async renew(lanes: readonly Lane[]): Promise<void> {
    const held = lanes.filter((lane) => lane.leaseTrustedUntil > 0);
    const dueBy = performance.now() + TRUSTED_MS - RENEW_AFTER_MS;
    if (held.some((lane) => lane.leaseTrustedUntil <= dueBy)) await this.take(held);
  }

  async release(lanes: readonly Lane[]): Promise<void> {
    const held = lanes.filter((lane) => lane.leaseTrustedUntil > 0);
    if (held.length === 0) return;
    for (const lane of held) lane.leaseTrustedUntil = 0;
    const webhookIds = held.map((lane) => lane.webhookId);
    await this.services.database.transaction((stores) => stores.queue.release(this.owner, webhookIds));
  }

  private async take(lanes: readonly Lane[]): Promise<Map<string, Lane>> {
    const taken = new Map<string, Lane>();
    if (lanes.length === 0) return taken;
    const askedAt = performance.now();
    const webhookIds = lanes.map((lane) => lane.webhookId);
    const granted = new Set(
      await this.services.database.transaction((stores) => stores.queue.claim(this.owner, webhookIds, LEASE_MS)),
    );
    for (const lane of lanes) {
      const mine = granted.has(lane.webhookId);
      lane.leaseTrustedUntil = mine ? askedAt + TRUSTED_MS : 0;
      lane.claimAfter = mine ? 0 : askedAt + ASK_AGAIN_MS;
      if (mine) taken.set(lane.webhookId, lane);
    }
    return taken;
  }
}
