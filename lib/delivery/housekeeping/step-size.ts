import { eventIdOf } from "@/db/ids";
import type { Stores } from "@/db/stores";
import type { DeliverySize, EventSize } from "@/db/stores/pruning";

export const STEP_ROWS = 500;
const STEP_BYTES = 8 * 1024 * 1024;

interface Size {
  rows: number;
  bytes?: number;
}

/** As many of the first items as one short transaction can remove; at least one. */
export function withinOneStep<Item>(items: readonly Item[], sizeOf: (item: Item) => Size): Item[] {
  let rows = 0;
  let bytes = 0;
  const end = items.findIndex((item) => {
    const full = rows >= STEP_ROWS || bytes >= STEP_BYTES;
    const size = sizeOf(item);
    rows += size.rows;
    bytes += size.bytes ?? 0;
    return full;
  });
  return items.slice(0, end < 0 ? undefined : end);
}

/** Each attempt is a row, with up to 32 KiB of its answer. */
export function rowsOfDelivery({ attemptCount }: { attemptCount: number }): number {
  return Math.max(attemptCount, 1);
}

/** As many of the first events as one short transaction can remove or erase, each with all of its deliveries. */
export async function eventsOfOneStep<Event extends EventSize>(
  { pruning }: Stores,
  events: readonly Event[],
): Promise<{ event: Event; deliveries: DeliverySize[] }[]> {
  const some = withinOneStep(events, (event) => ({ rows: 1 + event.deliveryCount, bytes: event.dataBytes }));
  const byId = new Map(some.map((event) => [event.id, { event, deliveries: [] as DeliverySize[] }]));
  for (const delivery of await pruning.deliveriesOfEvents([...byId.keys()])) {
    byId.get(eventIdOf(delivery.id))?.deliveries.push(delivery);
  }
  return withinOneStep([...byId.values()], ({ deliveries }) => ({
    rows: deliveries.reduce((rows, delivery) => rows + rowsOfDelivery(delivery), 0),
  }));
}
