import type { QueuedDelivery } from "@/db/engine";
import { eventIdOf } from "@/db/ids";
import type { EventRow } from "@/db/stores/events";
import type { Parcel } from "../courier";
import type { VersionedFormat } from "../registry/format-version";
import type { Target } from "../registry/target";
import type { DeliveryServices } from "../services";
import type { Trigger } from "./lane";

type Content = Pick<EventRow, "data" | "metadata">;

function parcelOf(
  queued: QueuedDelivery,
  trigger: Trigger,
  { data, metadata }: Content,
  bodyFormat: VersionedFormat,
): Parcel {
  const { id: deliveryId, origin, attemptCount, scheduleUsed, type, createdAt } = queued;
  return { deliveryId, trigger, origin, attemptCount, scheduleUsed, type, createdAt, metadata, data, bodyFormat };
}

/** Adds what the queue's rows lack: large payloads, and formats that were since edited. */
export class Packer {
  /** A large event often goes to several webhooks in a row. */
  private latestEvent: EventRow | undefined;

  constructor(private readonly services: DeliveryServices) {}

  /** A promise only when something has to be read. It gives nothing when the event has just been erased. */
  pack(queued: QueuedDelivery, trigger: Trigger, { format }: Target): Parcel | Promise<Parcel | undefined> {
    return queued.data !== null && queued.formatVersion === format.version
      ? parcelOf(queued, trigger, queued as Content, format)
      : this.load(queued, trigger, format);
  }

  private async load(queued: QueuedDelivery, trigger: Trigger, format: VersionedFormat): Promise<Parcel | undefined> {
    const event = queued.data === null ? await this.eventOf(queued) : undefined;
    if (event && event.erasedAt !== null) return undefined;
    const content = event ?? (queued as Content);
    const queuedWith =
      queued.formatVersion === format.version
        ? format
        : await this.services.registry.formatVersion(queued.formatVersion);
    // Editing a format leaves a delivery's body as it was. Moving the webhook to another format does not.
    return parcelOf(
      queued,
      trigger,
      content,
      queuedWith.definition.name === format.definition.name ? queuedWith : format,
    );
  }

  private async eventOf(queued: QueuedDelivery): Promise<EventRow> {
    const eventId = eventIdOf(queued.id);
    if (this.latestEvent?.id !== eventId) this.latestEvent = await this.services.database.stores.events.get(eventId);
    if (!this.latestEvent) throw new Error(`The event of ${queued.id} is missing.`);
    return this.latestEvent;
  }
}
