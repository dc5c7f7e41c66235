import { deliveryIdOf, newId, timeOfId } from "@/db/ids";
import type { Stores } from "@/db/stores";
import type { EventHead, EventRow } from "@/db/stores/events";
import type { DeliveryRow } from "@/db/stores/queue";
import type { Tally } from "@/db/stores/tally";
import { typeKeyOf } from "@/lib/contracts/event-patterns";
import type { EventOrigin } from "@/lib/contracts/operations/events";
import { FilterSubject } from "./filter";
import type { Subscription, Subscriptions } from "./subscriptions";

export interface EventDraft {
  workspaceId: string;
  type: string;
  origin: EventOrigin;
  /** Compact JSON text. */
  data: string;
  dataBytes: number;
  metadata?: Readonly<Record<string, string>>;
  idempotencyKey?: string;
}

const NO_METADATA: Readonly<Record<string, string>> = Object.freeze({});

export function parseMetadata(text: string | null): Readonly<Record<string, string>> {
  return text === null ? NO_METADATA : (JSON.parse(text) as Record<string, string>);
}

export function newEventRow(draft: EventDraft, micros: number): EventRow {
  const id = newId("evt", micros);
  return {
    id,
    workspaceId: draft.workspaceId,
    type: draft.type,
    typeKey: typeKeyOf(draft.type),
    origin: draft.origin,
    idempotencyKey: draft.idempotencyKey ?? null,
    deliveryCount: 0,
    createdAt: timeOfId(id),
    dataBytes: draft.dataBytes,
    metadata: draft.metadata && Object.keys(draft.metadata).length > 0 ? JSON.stringify(draft.metadata) : null,
    data: draft.data,
  };
}

export function newDeliveryRow(event: EventHead, to: Omit<Subscription, "filter">, dueAt: number): DeliveryRow {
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
  };
}

/** New events with one delivery for each matching webhook, gathered for one transaction. */
export class EventRows {
  readonly events: EventRow[] = [];
  readonly deliveries: DeliveryRow[] = [];
  readonly webhookIds = new Set<string>();

  constructor(private readonly micros: number) {}

  add(draft: EventDraft, subscriptions: Subscriptions): EventRow {
    const event = newEventRow(draft, this.micros);
    let subject: FilterSubject | undefined;
    for (const subscription of subscriptions.toType(event.typeKey)) {
      if (subscription.filter) {
        subject ??= new FilterSubject(draft.data, draft.metadata ?? NO_METADATA);
        if (!subject.passes(subscription.filter)) continue;
      }
      this.deliveries.push(newDeliveryRow(event, subscription, event.createdAt));
      this.webhookIds.add(subscription.webhookId);
      event.deliveryCount++;
    }
    this.events.push(event);
    return event;
  }

  /** The caller adds `tally` to the counters. */
  async write(stores: Stores, tally: Tally): Promise<void> {
    await stores.events.insert(this.events);
    await stores.queue.enqueue(this.deliveries);
    for (const delivery of this.deliveries) tally.count(delivery, "pending", 1);
  }
}
