import type { EventHead } from "@/db/stores/events";
import { toTimestamp } from "@/lib/contracts/fields";
import type { EventSummary, PublishedEvent } from "@/lib/contracts/operations/events";
import { parseChannels, parseMetadata } from "@/lib/delivery/publish/event-rows";

export function presentPublished(event: EventHead): PublishedEvent {
  return {
    id: event.id,
    type: event.type,
    workspace: event.workspaceId,
    created_at: toTimestamp(event.createdAt),
    delivery_count: event.deliveryCount,
  };
}

export function presentEvent(event: EventHead): EventSummary {
  return {
    ...presentPublished(event),
    uid: event.uid,
    channels: parseChannels(event.channels),
    origin: event.origin,
    metadata: parseMetadata(event.metadata),
    idempotency_key: event.idempotencyKey,
    erased_at: toTimestamp(event.erasedAt),
  };
}
