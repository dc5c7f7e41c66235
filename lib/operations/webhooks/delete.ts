import { webhooksDelete } from "@/lib/contracts/operations/webhooks";
import { implement, type Implementation } from "../context";
import { reachWebhook } from "../reach";

export const deleteWebhook: Implementation = implement(webhooksDelete, async ({ id }, context) => {
  const { registry, clock } = context.services;
  const { webhook, shownUrl } = await registry.targetOf(await reachWebhook(context, id));
  await context.change({ workspaceId: webhook.workspaceId, target: id, details: { url: shownUrl } }, async (stores) => {
    await reachWebhook(context, id, stores);
    // Housekeeping removes its deliveries, in steps.
    await stores.webhooks.update(id, { deletedAt: clock.now() });
  });
});
