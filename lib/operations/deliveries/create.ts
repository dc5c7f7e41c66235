import { timeOfId } from "@/db/ids";
import { deliveriesCreate } from "@/lib/contracts/operations/unlisted";
import { Problem } from "@/lib/contracts/problem";
import { recover } from "@/lib/delivery/backlog/recovery";
import { implement, type Implementation } from "../context";
import { eventNamed, webhookNamed, workspaceToRead } from "../reach";

export const createDelivery: Implementation = implement(deliveriesCreate, async (input, context) => {
  const { database, registry, queueWork } = context.services;
  const { id: workspaceId } = await workspaceToRead(context, input.workspace);
  const webhook = await webhookNamed(context, workspaceId, input.webhook);
  const eventId = await eventNamed(context, workspaceId, input.event);
  const [event] = await database.stores.events.getHeads([eventId]);
  if (event?.erasedAt !== null) throw new Problem("event_erased", "The event's data was erased, so it cannot be sent.");
  if (event.origin === "test") throw new Problem("conflict", "A test goes only to the webhook that it was made for.");
  if (webhook.disabledReason)
    throw new Problem("webhook_disabled", `The webhook ${webhook.id} is disabled. Enable it first.`);

  await context.audited({ workspaceId, target: webhook.id, details: { event_id: eventId } }, async () => {});
  context.stopCounting();
  const since = timeOfId(eventId);
  const which = { eventId, since, until: since + 1, includeMissed: true, includePending: false };
  await recover(queueWork, { ...which, target: await registry.targetOf(webhook), dryRun: false });
});
