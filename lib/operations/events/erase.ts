import { ALL_WORKSPACES } from "@/lib/contracts/fields";
import { deliveriesEraseResponse } from "@/lib/contracts/operations/deliveries";
import { eventsErase, eventsEraseMatching } from "@/lib/contracts/operations/events";
import { notFound } from "@/lib/contracts/problem";
import { eraseByMetadata, eraseEvent, eraseResponse } from "@/lib/delivery/erasure/erase";
import { implement, type Implementation } from "../context";
import { findDeliveries } from "../deliveries/read";
import { findWorkspace, scopeOrAll } from "../reach";
import { afterNewestEvent } from "../webhooks/backlog";

// An erasure may take many transactions, so its audit entry goes first.

export const eraseOne: Implementation = implement(eventsErase, async ({ id }, context) => {
  const [event] = await context.services.database.stores.events.getHeads([id]);
  if (!event || !(await findWorkspace(context, event.workspaceId))) throw notFound("event", id);
  if (event.erasedAt !== null) return;
  await context.audited({ workspaceId: event.workspaceId, target: id }, async () => {});
  context.stopCounting();
  await eraseEvent(context.services.queueWork, event);
});

export const eraseMatching: Implementation = implement(eventsEraseMatching, async (input, context) => {
  const { queueWork } = context.services;
  const { workspaceId } = await scopeOrAll(context, input);
  const workspace = workspaceId ?? ALL_WORKSPACES;
  const match = { workspaceId, metadata: input.metadata, until: await afterNewestEvent(context) };
  context.stopCounting();
  const count = await eraseByMetadata(queueWork, match, true);
  if (input.dry_run) return { erased: count, workspace };

  // The values are among what is erased, so the log gets only their names.
  const details = { metadata_names: Object.keys(input.metadata), count };
  await context.audited({ workspaceId, target: workspace, details }, async () => {});
  return { erased: count === 0 ? 0 : await eraseByMetadata(queueWork, match, false), workspace };
});

export const eraseOneResponse: Implementation = implement(deliveriesEraseResponse, async ({ id, number }, context) => {
  const [delivery] = await findDeliveries(context, [id]);
  if (!delivery) throw notFound("delivery", id);
  await context.audited(
    { workspaceId: delivery.workspace, target: id, details: { attempt: number } },
    async (stores) => {
      const found = await eraseResponse(stores, { id, webhookId: delivery.webhook_id }, number);
      if (!found) throw notFound("attempt", String(number));
    },
  );
  context.services.database.wipeOldCopies();
});
