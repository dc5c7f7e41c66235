import { matchesType } from "@/lib/contracts/event-patterns";
import { sharesChannel } from "@/lib/contracts/labels";
import type { EventSummary } from "@/lib/contracts/operations/events";
import type { Webhook } from "@/lib/contracts/webhook";

type Settings = Pick<Webhook, "created_at" | "events" | "disabled_at" | "active" | "filter" | "channels">;

/** Why a webhook has no delivery of an event, as far as its present settings tell. */
export function missedReason(webhook: Settings, event: Pick<EventSummary, "type" | "created_at" | "channels">): string {
  if (webhook.created_at > event.created_at) return "Added after this event";
  if (!matchesType(webhook.events, event.type)) return "Not subscribed to this type";
  if (!sharesChannel(webhook.channels, event.channels)) return "No channel in common";
  if (!webhook.active && webhook.disabled_at && webhook.disabled_at <= event.created_at) return "Disabled at the time";
  return webhook.filter ? "Filtered out, or disabled at the time" : "Disabled or not subscribed at the time";
}
