import type { Database } from "@/db/database";
import { deliveryIdOf, newId, timeOfId } from "@/db/ids";
import type { Stores } from "@/db/stores";
import type { EventHead, EventRow } from "@/db/stores/events";
import type { FanOutRow } from "@/db/stores/fan-outs";
import type { DeliveryRow } from "@/db/stores/queue";
import { Tally } from "@/db/stores/tally";
import { typeKeyOf } from "@/lib/contracts/event-patterns";
import type { EventOrigin } from "@/lib/contracts/operations/events";
import type { RawBody } from "@/lib/formats";
import { SKEW_MS } from "../clock";
import { type Addressed, planFanOut } from "./fan-out-plan";
import { holdsRawBody, rawBodyText } from "./raw-body";
import type { Subscription } from "./subscriptions";

export interface EventDraft {
  workspaceId: string;
  type: string;
  origin: EventOrigin;
  /** Compact JSON text. */
  data: string;
  dataBytes: number;
  metadata?: Readonly<Record<string, string>>;
  /** Never together with metadata. */
  rawBody?: RawBody;
  channels?: readonly string[];
  uid?: string;
  idempotencyKey?: string;
  /** Its publisher can reach only this workspace. */
  isBound?: boolean;
}

/** When events are made: the time for their ids, from `registry.sync`, and the wall clock. */
export interface Moment {
  micros: number;
  now: number;
}

/** The most deliveries that are written in their events' own transaction. Beyond that they become a fan-out. */
export const INLINE_DELIVERIES = { ofOneWorkspace: 2_000, inAll: 5_000 };

const NO_METADATA: Readonly<Record<string, string>> = Object.freeze({});

export function parseMetadata(text: string | null): Readonly<Record<string, string>> {
  return text === null || holdsRawBody(text) ? NO_METADATA : (JSON.parse(text) as Record<string, string>);
}

export function parseChannels(text: string | null): string[] {
  return text === null ? [] : (JSON.parse(text) as string[]);
}

/** What goes into the column `metadata`. */
export function metadataTextOf({ metadata, rawBody }: EventDraft): string | null {
  if (rawBody) return rawBodyText(rawBody);
  return metadata && Object.keys(metadata).length > 0 ? JSON.stringify(metadata) : null;
}

export function newEventRow(draft: EventDraft, { micros, now }: Moment): EventRow {
  const id = newId("evt", micros);
  const idTime = timeOfId(id);
  return {
    id,
    workspaceId: draft.workspaceId,
    type: draft.type,
    typeKey: typeKeyOf(draft.type),
    origin: draft.origin,
    idempotencyKey: draft.idempotencyKey ?? null,
    uid: draft.uid ?? null,
    channels: draft.channels ? JSON.stringify(draft.channels) : null,
    deliveryCount: 0,
    // Periods are looked up by id, so the two agree unless the clock has stepped back and left the ids ahead.
    createdAt: idTime > now + 2 * SKEW_MS ? now : idTime,
    dataBytes: draft.dataBytes,
    metadata: metadataTextOf(draft),
    data: draft.data,
    erasedAt: null,
  };
}

export function newDeliveryRow(
  event: Pick<EventHead, "id" | "workspaceId" | "typeKey">,
  to: Pick<Subscription, "webhookId" | "formatVersion">,
  dueAt: number,
): DeliveryRow {
  return {
    id: deliveryIdOf(event.id, to.webhookId),
    workspaceId: event.workspaceId,
    webhookId: to.webhookId,
    typeKey: event.typeKey,
    formatVersion: to.formatVersion,
    status: "pending",
    attemptCount: 0,
    scheduleUsed: 0,
    manualRequests: 0,
    nextAttemptAt: dueAt,
    lastAttemptAt: null,
    cancelledAt: null,
    cancelReason: null,
    erasedAt: null,
  };
}

/** New events with one delivery for each of their recipients, gathered for one transaction. */
export class EventRows {
  readonly events: EventRow[] = [];
  private readonly byWorkspace = new Map<string, Addressed[]>();
  private woken: string[][] = [];
  private fanOuts: FanOutRow[] = [];

  constructor(private readonly moment: Moment) {}

  add(draft: EventDraft, recipients: readonly Subscription[]): EventRow {
    const event = newEventRow(draft, this.moment);
    event.deliveryCount = recipients.length;
    this.events.push(event);
    let addressed = this.byWorkspace.get(event.workspaceId);
    if (!addressed) this.byWorkspace.set(event.workspaceId, (addressed = []));
    if (recipients.length > 0) addressed.push({ event, recipients });
    return event;
  }

  /** Also adds `tally` to the counters. They count a fan-out's deliveries as pending from the start. */
  async write(stores: Stores, tally: Tally = new Tally()): Promise<void> {
    const deliveries: DeliveryRow[] = [];
    this.fanOuts = [];
    this.woken = [];
    for (const addressed of this.byWorkspace.values()) {
      const count = addressed.reduce((sum, { recipients }) => sum + recipients.length, 0);
      if (count > Math.min(INLINE_DELIVERIES.ofOneWorkspace, INLINE_DELIVERIES.inAll - deliveries.length)) {
        this.fanOuts.push(planFanOut(addressed, tally));
        continue;
      }
      for (const { event, recipients } of addressed) {
        for (const recipient of recipients) deliveries.push(newDeliveryRow(event, recipient, event.createdAt));
      }
      if (count > 0) this.woken.push([...new Set(deliveries.slice(-count).map((delivery) => delivery.webhookId))]);
    }
    for (const delivery of deliveries) tally.count(delivery, "pending", 1);
    await stores.together([
      () => stores.events.insert(this.events),
      () => stores.queue.enqueue(deliveries),
      () => stores.fanOuts.insert(this.fanOuts),
      () => stores.counters.add(tally),
    ]);
  }

  /** After the commit: wakes those who have work now. */
  announce(database: Database): void {
    const { woken, fanOuts, byWorkspace } = this;
    // One signal for each workspace, so that each gets a line of its own in the loop.
    for (const webhookIds of woken) database.signal({ kind: "due", webhookIds });
    if (fanOuts.length > 0) database.signal({ kind: "fan-out", workspaceIds: fanOuts.map((row) => row.workspaceId) });
    if (byWorkspace.size > 0) database.signal({ kind: "history", workspaceIds: [...byWorkspace.keys()] });
  }
}
