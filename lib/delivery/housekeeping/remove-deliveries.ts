import type { Stores } from "@/db/stores";
import type { DeliveryRow } from "@/db/stores/queue";
import { Tally } from "@/db/stores/tally";

/** With their attempts, their requests in a test inbox, and their share of the counters. */
export async function removeDeliveries(stores: Stores, deliveries: readonly DeliveryRow[]): Promise<void> {
  const tally = new Tally();
  for (const delivery of deliveries) tally.move(delivery, null);
  await stores.pruning.removeDeliveries(deliveries);
  await stores.inbox.removeOf(deliveries);
  await stores.counters.add(tally);
}
