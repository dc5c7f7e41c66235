import { randomUUID } from "node:crypto";
import { LONGEST_RETRY_AFTER_MS } from "../send/retry-after";
import type { DeliveryServices } from "../services";
import { holdsLease, isIdle, LEASE } from "./lane";
import type { Lanes, Sending } from "./lanes";

const RENEW_AFTER_MS = 4_000;
/** A lease is kept this long without work, so that steady traffic needs no claim before each send. */
const IDLE_MS = 30_000;
/** An overloaded process offers this share of the webhooks that are behind, this often. */
const HAND_OVER = { share: 0.25, everyMs: 5_000 };

function idsOf(all: readonly Sending[]): string[] {
  return all.map((sending) => sending.webhookId);
}

/** Takes, renews and gives up this process's leases on webhooks, and tells their lanes. */
export class Leases {
  readonly owner: string = randomUUID();
  private nextHandOverAt = -Infinity;
  private handOvers = 0;

  constructor(
    private readonly services: DeliveryServices,
    private readonly lanes: Lanes,
  ) {}

  async take(all: readonly Sending[]): Promise<void> {
    if (all.length === 0) return;
    const { database, clock } = this.services;
    const askedAt = clock.elapsed();
    const granted = new Set(await database.stores.queue.claim(this.owner, idsOf(all), LEASE.ms));
    const fresh = all.filter(({ webhookId, lane }) => granted.has(webhookId) && !holdsLease(lane, clock.elapsed()));
    const healths = await database.stores.health.getMany(idsOf(fresh));
    for (const sending of all) {
      this.lanes.apply(sending, { kind: granted.has(sending.webhookId) ? "lease-granted" : "lease-refused", askedAt });
    }
    const now = clock.now();
    for (const { webhookId, pausedUntil, lastAttemptAt, failingSince } of healths) {
      const sending = this.lanes.get(webhookId) as Sending;
      const pausedForMs = Math.min((pausedUntil ?? now) - now, LONGEST_RETRY_AFTER_MS);
      const sinceLastAttemptMs = now - (lastAttemptAt ?? -Infinity);
      this.lanes.apply(sending, { kind: "resumed", pausedForMs, sinceLastAttemptMs, failing: failingSince !== null });
    }
  }

  async release(all: readonly Sending[]): Promise<void> {
    const held = all.filter(({ lane }) => lane.lease.state !== "none");
    if (held.length === 0) return;
    for (const sending of held) this.lanes.apply(sending, { kind: "released" });
    await this.services.database.stores.queue.release(this.owner, idsOf(held));
  }

  /** Lets idle lanes go. Renews all the others once any is due, so that they share one statement. */
  async keep(): Promise<void> {
    const now = this.services.clock.elapsed();
    const idle = this.lanes.all().filter(({ lane, lastBusyAt }) => isIdle(lane, now) && now - lastBusyAt > IDLE_MS);
    await this.release(idle.filter((sending) => this.lanes.forget(sending)));
    const held = this.lanes.all().filter(({ lane }) => lane.lease.state !== "none");
    if (held.some(({ lane }) => !holdsLease(lane, now + LEASE.trustedMs - RENEW_AFTER_MS))) await this.take(held);
  }

  /**
   * Offers some webhooks to the other processes, so that one that is added gets work. An offer stops a webhook for a
   * moment, so those that keep up are left alone: a quiet workspace must not pay for another's load.
   */
  startHandOver(): void {
    const now = this.services.clock.elapsed();
    if (now < this.nextHandOverAt) return;
    const behind = this.lanes
      .all()
      .filter(({ lane, lastBehindAt }) => holdsLease(lane, now) && now - lastBehindAt < HAND_OVER.everyMs);
    if (behind.length < 2) return;
    this.nextHandOverAt = now + HAND_OVER.everyMs;
    // Each offer goes on where the last one ended.
    for (let left = Math.ceil(behind.length * HAND_OVER.share); left > 0; left--) {
      const sending = behind[this.handOvers++ % behind.length] as Sending;
      this.lanes.apply(sending, { kind: "hand-over" });
      this.lanes.review(sending);
    }
  }
}
