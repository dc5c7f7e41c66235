import { z } from "zod";
import type { RawJson } from "@/lib/json";
import { eventTypeField } from "../event-patterns";
import { type EventType, eventTypeFields } from "../event-type";
import { idField, jsonField, noContent, pageFields, periodFields, text } from "../fields";
import { channelField } from "../labels";
import { LIMITS } from "../limits";
import type { Operation } from "../operation";
import type { Webhook } from "../webhook";
import { type AttemptSummary, type Delivery, DELIVERY_STATUSES } from "./deliveries";
import { eventsPublish, type EventSummary } from "./events";

// Operations that only Svix's API needs. They are invoked, authorised and audited like the others, but have no route
// below /api/v1 and are not in the OpenAPI document, the client or MCP.

function unlisted<Input extends z.ZodObject, Output extends z.ZodType>(
  operation: Pick<Operation<Input, Output>, "name" | "summary" | "permission" | "input" | "output"> &
    Partial<Pick<Operation, "method">>,
): Operation<Input, Output> {
  return { method: "GET", path: "", ...operation };
}

/** Part of a list that can be read in either direction. It may be short, or empty, while there is more. */
export interface Stretch<Item> {
  data: Item[];
  /** The places where the read began and ended, for `from`. Null when it found nothing and there is no more. */
  start: string | null;
  end: string | null;
  has_more: boolean;
}

const stretchSchema = z.strictObject({
  limit: pageFields.limit,
  from: text(600).optional(),
  ascending: z.boolean(),
  /** Gives the items in the opposite order to that in which they were read. */
  reversed: z.boolean(),
});
export type StretchQuery = z.output<typeof stretchSchema>;

/** Each is one more walk of an index. */
const MOST_TYPES = 50;

const timelineSchema = stretchSchema.extend({
  workspace: idField,
  types: z.array(eventTypeField).min(1).max(MOST_TYPES, `At most ${MOST_TYPES} event types.`).optional(),
  channel: channelField.optional(),
  ...periodFields,
  with_content: z.boolean(),
});
export type TimelineQuery = z.output<typeof timelineSchema>;

/** Each by its id or another of its names. At least one of the two is needed. */
const scopeFields = { webhook: idField.optional(), event: idField.optional() };

export type TimelineEvent = Omit<EventSummary, "metadata"> & { data?: RawJson };

export const timelineEvents = unlisted({
  name: "timeline_events",
  summary: "List a workspace's events with their data",
  permission: "events:read",
  input: timelineSchema,
  output: z.custom<Stretch<TimelineEvent>>(),
});

/** A list of one event's deliveries has their webhooks, and any other their events. */
export type TimelineDelivery = Delivery & { event?: TimelineEvent; webhook?: Webhook };

export const timelineDeliveries = unlisted({
  name: "timeline_deliveries",
  summary: "List the deliveries of a webhook or an event",
  permission: "webhooks:read",
  input: timelineSchema.extend({
    ...scopeFields,
    status: z.enum(DELIVERY_STATUSES).optional(),
    attempted: z.boolean().optional(),
  }),
  output: z.custom<Stretch<TimelineDelivery>>(),
});

export interface TimelineAttempt extends AttemptSummary {
  delivery_id: string;
  event_id: string;
  webhook: Pick<Webhook, "id" | "imported_id">;
  url: string;
  /** Null without a response, and undefined when it was not asked for. */
  response_body?: string | null;
}

export const timelineAttempts = unlisted({
  name: "timeline_attempts",
  summary: "List the attempts of a webhook or an event",
  permission: "webhooks:read",
  input: timelineSchema.extend({
    ...scopeFields,
    /** Only this one, of the event's. */
    attempt: z.strictObject({ delivery_id: idField, number: z.int32() }).optional(),
    outcome: z.enum(["succeeded", "failed", "none"]).optional(),
    /** The first digit of the response's status, or 0 for none. */
    status_class: z.int().optional(),
  }),
  output: z.custom<Stretch<TimelineAttempt>>(),
});

export const eventsPublishRaw = unlisted({
  name: "events_publish_raw",
  summary: "Publish an event with the exact body to send",
  permission: "events:publish",
  method: "POST",
  input: eventsPublish.input.omit({ metadata: true }).extend({
    body: z.string().refine((body) => body.isWellFormed(), "Must not contain half of a surrogate pair."),
    content_type: text(255)
      .regex(/^[\w.+-]+\/[ -~]+$/, "Must be a media type, such as text/xml.")
      .optional(),
  }),
  output: eventsPublish.output,
});

export const deliveriesCreate = unlisted({
  name: "deliveries_create",
  summary: "Send an event to a webhook that has no delivery of it, whatever the webhook subscribes to",
  permission: "webhooks:write",
  method: "POST",
  input: z.strictObject({ workspace: idField, webhook: idField, event: idField }),
  output: noContent,
});

export const webhooksReadSecret = unlisted({
  name: "webhooks_read_secret",
  summary: "Read the secret of a webhook that was created through Svix's API",
  permission: "webhooks:write",
  input: z.strictObject({ id: idField }),
  output: z.object({ secret: z.string() }),
});

export const webhooksReadHeaders = unlisted({
  name: "webhooks_read_headers",
  summary: "Read a webhook's headers, with the values that the caller may see",
  permission: "webhooks:read",
  input: z.strictObject({ id: idField }),
  output: z.object({ shown: z.record(z.string(), z.string()), hidden: z.array(z.string()) }),
});

export const webhooksCount = unlisted({
  name: "webhooks_count",
  summary: "Count a webhook's attempts and pending deliveries in the hours of a period",
  permission: "webhooks:read",
  input: z.strictObject({ id: idField, ...periodFields }),
  output: z.object({ succeeded: z.int(), failed: z.int(), pending: z.int(), retrying: z.int() }),
});

export type CatalogueEntry = EventType & { versions: RawJson; created_at: string; updated_at: string };

export const catalogueList = unlisted({
  name: "catalogue_list",
  summary: "List the event types that are not built in",
  permission: "catalogue:read",
  input: stretchSchema.extend({ with_archived: z.boolean() }),
  output: z.custom<Stretch<CatalogueEntry>>(),
});

export const catalogueGet = unlisted({
  name: "catalogue_get",
  summary: "Get an event type with the schemas of its versions",
  permission: "catalogue:read",
  input: z.strictObject({ name: eventTypeField }),
  output: z.custom<CatalogueEntry>(),
});

export const catalogueSpell = unlisted({
  name: "catalogue_spell",
  summary: "Give the names, in their own letter case, of the event types that patterns stand for",
  permission: "catalogue:read",
  // One string, because a bound caller may send only so many values.
  input: z.strictObject({ patterns: z.string().max(LIMITS.batchBytes) }),
  output: z.custom<Map<string, string>>(),
});

export const catalogueSave = unlisted({
  name: "catalogue_save",
  summary: "Create or change an event type with the schemas of its versions",
  permission: "catalogue:write",
  method: "PUT",
  input: z
    .strictObject({ ...eventTypeFields, versions: jsonField })
    .partial()
    .extend({ name: eventTypeField, only: z.enum(["create", "update"]).optional() }),
  output: z.custom<CatalogueEntry & { is_new: boolean }>(),
});
