import type { DeliveryServices } from "../services";
import { LOOK_AHEAD_MS } from "./dispatcher";
import { Lane } from "./lane";
import { Leases } from "./leases";

/** A lease is kept this long without work, so that steady traffic needs no claim before each send. */
const IDLE_MS = 30_000;
const HAND_OVER = {
  /** The share of its busy lanes that an overloaded process offers at a time. */
  share: 0.25,
  everyMs: 5_000,
  /** How long a lane may stand still to finish its requests. */
  drainMs: 1_500,
  /** How long other processes get to take it, before this one takes it back. */
  offerMs: 250,
};

/** The webhooks that this process is sending for: finds them, keeps their leases, and lets them go. */
export class Lanes {
  readonly leases: Leases;
  private readonly byWebhook = new Map<string, Lane>();
  private nextHandOverAt = 0;

  constructor(
    private readonly services: DeliveryServices,
    private readonly onReady: (lane: Lane) => void,
  ) {
    this.leases = new Leases(services);
  }

  all(): Lane[] {
    return [...this.byWebhook.values()];
  }

  wake(webhookId: string, trigger: keyof Lane["wanted"]): Lane {
    let lane = this.byWebhook.get(webhookId);
    if (!lane) this.byWebhook.set(webhookId, (lane = new Lane(webhookId)));
    lane.wanted[trigger] = true;
    lane.lastBusyAt = performance.now();
    this.onReady(lane);
    return lane;
  }

  /** Finds the work that no signal told of: retries, a backlog after a start, and a dead process's webhooks. */
  async sweep(): Promise<void> {
    const { database, clock } = this.services;
    const due = await database.stores.queue.findDueWebhooks(this.leases.owner, clock.now() + LOOK_AHEAD_MS);
    for (const { webhookId, manual } of due) this.wake(webhookId, manual ? "manual" : "automatic").claimAfter = 0;
  }

  async keepLeases(): Promise<void> {
    const idleSince = performance.now() - IDLE_MS;
    const idle = this.all().filter((lane) => lane.isIdle && lane.lastBusyAt < idleSince);
    for (const lane of idle) this.byWebhook.delete(lane.webhookId);
    await this.leases.release(idle);
    await this.leases.renew(this.all());
  }

  /** Offers some webhooks to the other processes, so that one that is added gets work. */
  startHandOver(): void {
    const now = performance.now();
    if (now < this.nextHandOverAt) return;
    this.nextHandOverAt = now + HAND_OVER.everyMs;
    const busy = this.all().filter((lane) => this.leases.holds(lane) && now - lane.lastBusyAt < HAND_OVER.everyMs);
    if (busy.length < 2) return;
    for (const lane of busy.slice(0, Math.ceil(busy.length * HAND_OVER.share))) {
      lane.handOverUntil = now + HAND_OVER.drainMs;
      lane.wakeBy(this.services.clock.now() + HAND_OVER.drainMs);
      // To the back, so that the next offer is of other webhooks.
      this.byWebhook.delete(lane.webhookId);
      this.byWebhook.set(lane.webhookId, lane);
    }
  }

  /** For lanes on offer whose requests have all been recorded. */
  async finishHandOver(lanes: readonly Lane[]): Promise<void> {
    if (lanes.length === 0) return;
    await this.leases.release(lanes);
    for (const lane of lanes) {
      lane.handOverUntil = 0;
      lane.claimAfter = performance.now() + HAND_OVER.offerMs;
      lane.wakeBy(this.services.clock.now() + HAND_OVER.offerMs + 1);
    }
    this.services.database.signal({ kind: "due", webhookIds: lanes.map((lane) => lane.webhookId) });
  }
}
