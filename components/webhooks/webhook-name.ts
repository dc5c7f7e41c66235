import type { Webhook } from "@/lib/contracts/webhook";

/** What a webhook is called on screen: its URL without `https://`. Plain HTTP keeps its scheme, to stand out. */
export function webhookName({ url, inbox }: Pick<Webhook, "url" | "inbox">): string {
  return inbox ? "Test inbox" : url.replace(/^https:\/\//, "");
}
