import type { Delivery } from "@/lib/contracts/operations/deliveries";
import type { Webhook } from "@/lib/contracts/webhook";

/** For a delivery or an attempt, which have the webhook's `url` and not its `pull`. */
export function isPullUrl(url: string): boolean {
  return /^pull:/.test(url);
}

/** What a webhook is called on screen: its URL without `https://`. Plain HTTP keeps its scheme, to stand out. */
export function webhookName({ url }: Pick<Webhook, "url">): string {
  if (isPullUrl(url)) return "Pull consumer";
  return url.startsWith("inbox:") ? "Test inbox" : url.replace(/^https:\/\//, "");
}

/** What a delivery's webhook is called. */
export function destinationName(delivery: Delivery): string {
  return webhookName({ url: delivery.webhook_url });
}
