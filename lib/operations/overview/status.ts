import { outboxGet } from "@/lib/contracts/operations/outbox";
import { checklistGet } from "@/lib/contracts/operations/overview";
import { implement, type Implementation } from "../context";
import { workspaceToRead } from "../reach";

export const getChecklist: Implementation = implement(checklistGet, async (input, context) => {
  const { database, environment, scans } = context.services;
  const { id } = await workspaceToRead(context, input.workspace);
  return {
    has_webhook: (await database.stores.webhooks.list(id, { limit: 1 })).length > 0,
    has_api_key: environment.hasApiKey || (await database.stores.apiKeys.anyExists()),
    has_event: await scans.run(id, ({ events }) => events.anyPublished(id)),
  };
});

export const getOutbox: Implementation = implement(outboxGet, (_input, context) => {
  // The product's database may be slow, and that must not use up the slots for requests.
  context.stopCounting();
  return context.services.outbox.status();
});
