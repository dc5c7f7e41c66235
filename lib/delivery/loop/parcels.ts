import type { QueuedDelivery } from "@/db/engine";
import { eventIdOf } from "@/db/ids";
import type { Parcel } from "../courier";
import type { Target } from "../registry/target";
import type { DeliveryServices } from "../services";

export interface Picked {
  queued: QueuedDelivery;
  trigger: "automatic" | "manual";
  target: Target;
}

/** Loads what the queue's rows lack: large payloads, once for each event, and formats that were since edited. */
export async function parcelsOf(
  { database, registry }: DeliveryServices,
  picked: readonly Picked[],
): Promise<Parcel[]> {
  const largeData = new Map<string, string>();
  const parcels: Parcel[] = [];
  for (const { queued, trigger, target } of picked) {
    let { data } = queued;
    if (data === null) {
      const eventId = eventIdOf(queued.id);
      data = largeData.get(eventId) ?? (await database.stores.events.get(eventId))?.data ?? null;
      if (data === null) throw new Error(`The event of ${queued.id} is missing.`);
      largeData.set(eventId, data);
    }
    let bodyFormat = target.format;
    if (queued.formatVersion !== bodyFormat.version) {
      // Editing a format leaves a delivery's body as it was. Moving the webhook to another format does not.
      const queuedWith = await registry.formatVersion(queued.formatVersion);
      if (queuedWith.definition.name === bodyFormat.definition.name) bodyFormat = queuedWith;
    }
    const { id: deliveryId, origin, attemptCount, scheduleUsed, type, metadata } = queued;
    parcels.push({ deliveryId, trigger, origin, attemptCount, scheduleUsed, type, metadata, data, bodyFormat });
  }
  return parcels;
}
