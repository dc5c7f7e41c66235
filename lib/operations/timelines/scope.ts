import type { WebhookRow } from "@/db/stores/webhooks";
import { invalidField } from "@/lib/contracts/problem";
import type { Context } from "../context";
import { eventNamed, webhookNamed, workspaceToRead } from "../reach";

/** Finds what a list of deliveries or attempts is of. */
export async function timelineScope(
  context: Context,
  asked: { workspace: string; webhook?: string; event?: string },
): Promise<{ workspaceId: string; webhook?: WebhookRow; eventId?: string }> {
  if ((asked.webhook ?? asked.event) === undefined) throw invalidField("webhook", "Give a webhook or an event.");
  const { id: workspaceId } = await workspaceToRead(context, asked.workspace);
  return {
    workspaceId,
    webhook: asked.webhook === undefined ? undefined : await webhookNamed(context, workspaceId, asked.webhook),
    eventId: asked.event === undefined ? undefined : await eventNamed(context, workspaceId, asked.event),
  };
}
