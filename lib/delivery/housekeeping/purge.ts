import type { Stores } from "@/db/stores";
import { removeDeliveries } from "./remove-deliveries";
import { STEP_ROWS, withinOneStep } from "./step-size";

/** One step of removing the rows of what was deleted by `deletedBy`. Tells whether there was anything to do. */
export async function purgeDeleted(stores: Stores, deletedBy: number): Promise<boolean> {
  const webhookId = await stores.pruning.nextDeletedWebhook(deletedBy);
  if (webhookId !== undefined) {
    await stores.health.lock([webhookId]);
    const ids = await stores.pruning.deliveryIdsOfWebhook(webhookId, STEP_ROWS);
    await removeDeliveries(stores, await stores.queue.lock(ids));
    if (ids.length < STEP_ROWS) await stores.pruning.removeWebhook(webhookId);
    return true;
  }

  const workspaceId = await stores.pruning.nextDeletedWorkspace(deletedBy);
  if (workspaceId === undefined) return false;
  const events = withinOneStep(await stores.pruning.eventsOfWorkspace(workspaceId, STEP_ROWS));
  if (events.length > 0) await stores.pruning.removeEvents(events.map((event) => event.id));
  else await stores.pruning.removeWorkspace(workspaceId);
  return true;
}
