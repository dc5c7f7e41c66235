import { eventIdOf } from "@/db/ids";
import type { Stores } from "@/db/stores";
import type { DeliveryRow } from "@/db/stores/queue";
import { hourOf } from "@/db/stores/tally";
import { removeDeliveries } from "./remove-deliveries";
import { STEP_ROWS, withinOneStep } from "./step-size";

const WEBHOOKS_PER_STEP = 20;

function keepsItsEvent(delivery: DeliveryRow, cutoff: number): boolean {
  return delivery.status === "pending" || delivery.manualRequests > 0 || (delivery.lastAttemptAt ?? 0) >= cutoff;
}

/**
 * One step of pruning, from the event after `after`. Answers with where to go on, or null at the end.
 * An event goes with all of its deliveries or not at all: recovery would take a pruned delivery for a missed one.
 */
export async function pruneEvents(stores: Stores, cutoff: number, after: string): Promise<string | null> {
  const events = withinOneStep(await stores.pruning.oldEvents(after, cutoff, STEP_ROWS));
  const [first, last] = [events[0], events.at(-1)];
  if (!first || !last) return null;

  const deliveries = await stores.queue.lock(await stores.pruning.deliveryIdsOfEvents(first.id, last.id));
  const kept = new Set(deliveries.filter((row) => keepsItsEvent(row, cutoff)).map((row) => eventIdOf(row.id)));
  await removeDeliveries(
    stores,
    deliveries.filter((row) => !kept.has(eventIdOf(row.id))),
  );
  await stores.pruning.removeEvents(events.map((event) => event.id).filter((id) => !kept.has(id)));
  return last.id;
}

/** Like `pruneEvents`, for the hourly counters, from the webhook after `after`. */
export async function pruneCounters(stores: Stores, cutoff: number, after: string): Promise<string | null> {
  const webhooks = await stores.pruning.webhooksAfter(after, WEBHOOKS_PER_STEP);
  for (const { id, workspaceId } of webhooks) await stores.pruning.removeOldCounters(id, workspaceId, hourOf(cutoff));
  return webhooks.at(-1)?.id ?? null;
}
