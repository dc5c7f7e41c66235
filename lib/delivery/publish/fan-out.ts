import { eventIdOf } from "@/db/ids";
import type { Stores } from "@/db/stores";
import type { FanOutProgress, FanOutRow } from "@/db/stores/fan-outs";
import type { DeliveryRow } from "@/db/stores/queue";
import { Tally } from "@/db/stores/tally";
import { erasedDelivery } from "../erasure/remains";
import { Repeater } from "../repeater";
import type { DeliveryServices } from "../services";
import { newDeliveryRow } from "./event-rows";
import { recipientTest } from "./fan-out-plan";

/** For work that no signal told of: after a start, or when another process has died. */
const LOOK_EVERY_MS = 1_000;
const SLICE_DELIVERIES = 500;
/**
 * A slice is some events by some webhooks. Half of the indexes start with the webhook and half with the event, so a
 * slice of one event or of one webhook would dirty a page for each row.
 */
const BAND_EVENTS = 25;

type Plan = Pick<FanOutRow, "workspaceId" | "createdAt" | "plan">;

interface Slice {
  deliveries: DeliveryRow[];
  /** Null when the fan-out is finished. */
  next: FanOutProgress | null;
}

/** Every webhook gets its deliveries in the order of their events. */
export function sliceOf({ workspaceId, createdAt, plan }: Plan, from: FanOutProgress): Slice {
  const start = plan.events.findIndex(([id]) => id === from.nextEventId);
  const end = start + Math.max(BAND_EVENTS, Math.floor(SLICE_DELIVERIES / plan.webhooks.length));
  const band = plan.events
    .slice(start, end)
    .map(([id, typeKey, recipients]) => ({ id, workspaceId, typeKey, goesTo: recipientTest(recipients) }));
  const deliveries: DeliveryRow[] = [];
  for (const [place, [webhookId, formatVersion]] of plan.webhooks.entries()) {
    if (place < from.nextWebhook) continue;
    if (deliveries.length >= SLICE_DELIVERIES) return { deliveries, next: { ...from, nextWebhook: place } };
    for (const event of band) {
      if (event.goesTo(place)) deliveries.push(newDeliveryRow(event, { webhookId, formatVersion }, createdAt));
    }
  }
  const nextEventId = plan.events[end]?.[0];
  return { deliveries, next: nextEventId === undefined ? null : { nextEventId, nextWebhook: 0 } };
}

/** An event can be erased before all of its deliveries are written. The rest are then written as ended. */
async function endErased(stores: Stores, workspaceId: string, deliveries: DeliveryRow[]): Promise<DeliveryRow[]> {
  await stores.erasure.holdOff(workspaceId);
  const erased = await stores.erasure.timesOf([...new Set(deliveries.map(({ id }) => eventIdOf(id)))]);
  if (erased.size === 0) return deliveries;
  const tally = new Tally();
  const rows = deliveries.map((before) => {
    const erasedAt = erased.get(eventIdOf(before.id));
    const after = erasedAt === undefined ? before : erasedDelivery(before, erasedAt);
    tally.move(before, after);
    return after;
  });
  await stores.counters.add(tally);
  return rows;
}

/** Writes the deliveries of large publishes, a slice at a time. Workspaces take turns; each one's oldest goes first. */
export class FanOutWriter {
  private readonly repeater: Repeater;
  private writing: Promise<void> | null = null;
  private mayHaveMore = false;
  private running = false;
  private stopped = false;
  /** With several workspaces at work each slice reads its plan again, which keeps the memory bounded. */
  private latest: { id: string; plan: Plan } | undefined;

  constructor(private readonly services: DeliveryServices) {
    const report = (error: unknown): void => services.report(error, "writing deliveries");
    this.repeater = new Repeater(LOOK_EVERY_MS, () => this.writeAll(), report);
    services.database.onSignal(({ kind }) => kind === "fan-out" && this.running && this.writeAll().catch(report));
  }

  start(): void {
    this.running = true;
    this.repeater.start();
  }

  async stop(): Promise<void> {
    this.running = false;
    this.stopped = true;
    await Promise.allSettled([this.repeater.stop(), this.writing]);
  }

  /** Resolves when nothing is left that this process can write. */
  writeAll(): Promise<void> {
    this.mayHaveMore = true;
    return (this.writing ??= this.writeRounds().finally(() => (this.writing = null)));
  }

  private async writeRounds(): Promise<void> {
    const { database, turns } = this.services;
    while (this.mayHaveMore && !this.stopped) {
      this.mayHaveMore = false;
      for (const { id, workspaceId } of await database.stores.fanOuts.oldestOfEachWorkspace()) {
        if (!this.stopped && (await turns.run(workspaceId, () => this.writeSlice(id)))) this.mayHaveMore = true;
      }
    }
    this.latest = undefined;
  }

  /** False when another process has finished this fan-out, or is at it. */
  private async writeSlice(id: string): Promise<boolean> {
    const { database } = this.services;
    const plan = this.latest?.id === id ? this.latest.plan : await database.stores.fanOuts.get(id);
    if (!plan) return false;
    this.latest = { id, plan };
    const slice = await database.transaction(async (stores) => {
      const { fanOuts, queue } = stores;
      const progress = await fanOuts.tryLock(id);
      if (!progress) return undefined;
      const written = sliceOf(plan, progress);
      await queue.enqueue(await endErased(stores, plan.workspaceId, written.deliveries));
      await fanOuts.saveProgress(id, written.next);
      return written;
    });
    if (!slice) return false;
    // An ordered webhook reads only what lies before the band that is being written, so a band's end wakes them all.
    const woken = slice.next?.nextWebhook
      ? slice.deliveries.map((row) => row.webhookId)
      : plan.plan.webhooks.map(([webhookId]) => webhookId);
    database.signal({ kind: "due", webhookIds: [...new Set(woken)] });
    database.signal({ kind: "history", workspaceIds: [plan.workspaceId] });
    return true;
  }
}
