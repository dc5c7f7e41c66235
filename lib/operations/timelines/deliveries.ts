import { eventIdOf } from "@/db/ids";
import type { LoggedDelivery } from "@/db/stores/deliveries";
import type { Delivery } from "@/lib/contracts/operations/deliveries";
import { timelineDeliveries, type TimelineDelivery } from "@/lib/contracts/operations/unlisted";
import { Problem } from "@/lib/contracts/problem";
import { mapList } from "@/lib/json";
import { type Context, implement, type Implementation } from "../context";
import { presentDeliveries } from "../deliveries/present";
import { readInParts } from "../paging";
import { scan } from "../reach";
import { nextAfter, readStretch } from "../stretch";
import { readWebhooks } from "../webhooks/present";
import { filtersEvents, ofPassingEvents, readEvents } from "./events";
import { timelineScope } from "./scope";

async function withEvents(context: Context, deliveries: Delivery[], withData: boolean): Promise<TimelineDelivery[]> {
  const byEvent = new Map(deliveries.map((delivery) => [delivery.event_id, delivery]));
  const events = await readEvents(context, [...byEvent.keys()], withData);
  return mapList(events, (event) => ({ ...(byEvent.get(event.id) as Delivery), event }));
}

async function withWebhooks(context: Context, deliveries: Delivery[]): Promise<TimelineDelivery[]> {
  const [first] = deliveries;
  if (!first) return [];
  const byWebhook = new Map(deliveries.map((delivery) => [delivery.webhook_id, delivery]));
  const sizes = await context.services.database.stores.webhooks.sizesOf([...byWebhook.keys()]);
  const sized = [...byWebhook.keys()].map((id) => ({ id, bytes: sizes.get(id) ?? 0 }));
  const webhooks = await readInParts(context, sized, (ids) => readWebhooks(context, first.workspace, ids));
  return mapList(webhooks, (webhook) => ({ ...(byWebhook.get(webhook.id) as Delivery), webhook }));
}

export const listDeliveryTimeline: Implementation = implement(timelineDeliveries, async (input, context) => {
  const { workspaceId, webhook, eventId } = await timelineScope(context, input);
  // A portal link sees what a receiver was sent, which under another format need not be all of the data.
  if (input.with_content && webhook?.format !== "svix" && !context.actor.permissions.has("events:read"))
    throw new Problem("forbidden", "Reading this webhook's payloads needs the permission events:read.");
  const { status, attempted, since, until } = input;
  const filter = { workspaceId, webhookId: webhook?.id, eventId, status, since, until };

  return readStretch<LoggedDelivery, TimelineDelivery>(input, {
    isFiltered: attempted !== undefined || filtersEvents(input),
    read: (page) =>
      scan(context, filter, async (stores) => {
        const found = await stores.deliveries.list({ ...filter, ...page });
        const rows = found.filter(({ delivery }) => attempted === undefined || attempted === delivery.attemptCount > 0);
        const ids = found.map(({ delivery }) => delivery.id);
        return {
          rows: await ofPassingEvents(stores, { ...input, workspaceId }, rows, (row) => eventIdOf(row.delivery.id)),
          next: nextAfter(ids, page.limit),
        };
      }),
    positions: /^dlv_\w{30}$/,
    positionOf: ({ delivery }) => delivery.id,
    async present(rows) {
      const deliveries = await presentDeliveries(context.services, rows);
      return eventId ? withWebhooks(context, deliveries) : withEvents(context, deliveries, input.with_content);
    },
  });
});
