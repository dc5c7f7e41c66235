import { deliveriesRedeliver, deliveriesRedeliverMany, type Delivery } from "@/lib/contracts/operations/deliveries";
import { notFound, Problem } from "@/lib/contracts/problem";
import { type Context, implement, type Implementation } from "../context";
import { findDeliveries } from "./read";

function erasedProblem(id: string): Problem {
  return new Problem("event_erased", `The delivery ${id} cannot be sent again, because its event's data was erased.`);
}

/** The request is stored, so it survives a restart and is sent by whichever process has the webhook. */
async function redeliver(context: Context, ids: string[]): Promise<Delivery[]> {
  const { database, registry } = context.services;
  // Whether a webhook is disabled is read from the cache, since its row can be large.
  await registry.sync();
  const deliveries = await findDeliveries(context, ids);
  const found = new Set(deliveries.map((delivery) => delivery.id));
  const missing = ids.find((id) => !found.has(id));
  if (missing !== undefined) throw notFound("delivery", missing);

  // This comes before the advice to enable the webhook, which would not help.
  const known = deliveries.find((delivery) => delivery.erased_at !== null);
  if (known) throw erasedProblem(known.id);

  const webhookIds = [...new Set(deliveries.map((delivery) => delivery.webhook_id))];
  const disabled = [...(await registry.targets(webhookIds)).values()].find(
    ({ webhook }) => webhook.disabledReason,
  )?.webhook;
  if (disabled) throw new Problem("webhook_disabled", `The webhook ${disabled.id} is disabled. Enable it first.`);

  const [{ id, workspace }] = deliveries as [Delivery];
  const workspaceId = deliveries.every((delivery) => delivery.workspace === workspace) ? workspace : null;
  await context.audited({ workspaceId, target: id, details: { count: deliveries.length } }, async (stores) => {
    const rows = await stores.queue.lock(ids);
    const erased = rows.find((row) => row.erasedAt !== null);
    if (erased) throw erasedProblem(erased.id);
    await stores.queue.saveProgress(rows.map((row) => ({ ...row, manualRequests: row.manualRequests + 1 })));
  });
  database.signal({ kind: "manual", webhookIds });
  return deliveries;
}

export const redeliverOne: Implementation = implement(deliveriesRedeliver, async ({ id }, context) => {
  const [delivery] = (await redeliver(context, [id])) as [Delivery];
  return { ...delivery, redelivering: true };
});

export const redeliverMany: Implementation = implement(deliveriesRedeliverMany, async ({ ids }, context) => ({
  queued: (await redeliver(context, ids)).length,
}));
