import { webhookName } from "@/components/webhooks/webhook-name";
import type { Delivery } from "@/lib/contracts/operations/deliveries";
import type { Webhook } from "@/lib/contracts/webhook";

/** What a delivery's webhook is called, also while the webhook itself is still loading. */
export function destinationName(delivery: Delivery, webhook: Webhook | undefined): string {
  return webhookName({ url: delivery.webhook_url, inbox: webhook?.inbox ?? false });
}
