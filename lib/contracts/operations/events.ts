import { z } from "zod";
import { eventTypeField } from "../event-patterns";
import {
  idField,
  jsonField,
  noContent,
  orderField,
  pageFields,
  pageOf,
  periodFields,
  previewFields,
  requiredText,
  searchedField,
  searchField,
  timestamp,
  workspaceField,
  workspaceOrAllField,
} from "../fields";
import { channelsField, uidField } from "../labels";
import { LIMITS } from "../limits";
import { defineOperation } from "../operation";
import { outcomeCountFields, retryingField } from "../webhook";
import { deliverySchema, EVENT_ORIGINS } from "./deliveries";

export const metadataField = z
  .record(z.string().max(255), z.string("Must be a string."))
  .refine((map) => Object.keys(map).length <= LIMITS.metadataEntries, `At most ${LIMITS.metadataEntries} entries.`);

// Null counts as absent: many languages serialise an unset field that way.
const newEventSchema = z.strictObject({
  type: eventTypeField.describe("Such as `order.paid`. A new type joins the catalogue by itself."),
  data: jsonField.describe("Any JSON value. Receivers get its numbers, key order and escapes as published."),
  workspace: workspaceField.nullish(),
  metadata: metadataField.nullish().describe("Strings that formats and filters can read."),
  channels: channelsField.nullish().describe("A webhook that has channels gets the event only if they share one."),
  uid: uidField.nullish().describe("Your own id for it. A second event with it in the workspace is a 409."),
  idempotency_key: requiredText(LIMITS.idempotencyKeyLength)
    .nullish()
    .describe("A repeat gets a 200 with the first event; the same key with other content is a 409."),
});
export type NewEvent = z.output<typeof newEventSchema>;

const publishedEventSchema = z
  .object({
    id: z.string(),
    type: z.string(),
    workspace: z.string(),
    created_at: timestamp,
    delivery_count: z.int().describe("How many webhooks matched when it was published."),
  })
  .meta({ id: "PublishedEvent" });
export type PublishedEvent = z.infer<typeof publishedEventSchema>;

export type EventOrigin = (typeof EVENT_ORIGINS)[number];

const eventSummarySchema = publishedEventSchema
  .extend({
    uid: z.string().nullable(),
    channels: z.array(z.string()),
    origin: z.enum(EVENT_ORIGINS),
    metadata: z.record(z.string(), z.string()),
    idempotency_key: z.string().nullable(),
    erased_at: timestamp.nullable().describe("Set once its data and metadata are erased."),
  })
  .meta({ id: "Event" });
export type EventSummary = z.infer<typeof eventSummarySchema>;

const eventRowSchema = eventSummarySchema.extend({
  ...previewFields,
  outcomes: z.object({ ...outcomeCountFields, retrying: retryingField }).describe("Its deliveries, by their status."),
});
export type ListedEvent = z.infer<typeof eventRowSchema>;

const eventDetailSchema = eventSummarySchema.extend({
  data: jsonField,
  raw_body: z.string().nullable().describe("The exact text of a message from Svix's API, where it is not `data`'s."),
  deliveries: z.array(deliverySchema),
});
export type EventDetail = z.infer<typeof eventDetailSchema>;

/** A request may be this much longer than the event it carries, for field names and indentation. */
const ENVELOPE_BYTES = 64 * 1024;

export const eventBodyLimit = { bytes: LIMITS.eventBytes + ENVELOPE_BYTES, of: "one event" };

export const eventsPublish = defineOperation({
  name: "events_publish",
  summary: "Publish an event",
  description: "Stores the event and one delivery for each matching webhook. It responds once they are on disk.",
  permission: "events:publish",
  method: "POST",
  path: "/events",
  status: 202,
  input: newEventSchema,
  output: publishedEventSchema,
  rawInput: [["data"]],
  headerFields: { "idempotency-key": "idempotency_key" },
  bodyLimit: eventBodyLimit,
});

export const eventsPublishBatch = defineOperation({
  name: "events_publish_batch",
  summary: "Publish several events",
  description: "All or nothing. The response is in the same order; an error names the index.",
  permission: "events:publish",
  method: "POST",
  path: "/events/batch",
  status: 202,
  input: z.strictObject({
    events: z
      .array(newEventSchema)
      .min(1, "A batch needs at least one event.")
      .max(LIMITS.batchEvents, `A batch holds at most ${LIMITS.batchEvents.toLocaleString("en")} events.`),
    idempotency_key: requiredText(LIMITS.idempotencyKeyLength)
      .nullish()
      .describe("Gives each event without a key of its own the key `<this>:<index>`."),
  }),
  headerFields: { "idempotency-key": "idempotency_key" },
  output: z.object({ data: z.array(publishedEventSchema) }),
  rawInput: [["events", "*", "data"]],
  bodyLimit: { bytes: LIMITS.batchBytes, of: "one batch" },
});

export const eventsList = defineOperation({
  name: "events_list",
  summary: "List events",
  description: "Newest first, each with the start of its data and the outcome of its deliveries.",
  permission: "events:read",
  method: "GET",
  path: "/events",
  input: z.strictObject({
    workspace: workspaceOrAllField.optional(),
    q: searchField.describe(
      "Text in the data or metadata, in any letter case and however it was escaped, or the event's id, uid or " +
        "idempotency key. A page may be short or empty while `next_cursor` is set.",
    ),
    type: eventTypeField.optional(),
    idempotency_key: idField.optional(),
    ...periodFields,
    order: orderField,
    ...pageFields,
  }),
  output: pageOf(eventRowSchema).extend({ searched: searchedField }),
});

export const eventsGet = defineOperation({
  name: "events_get",
  summary: "Get an event with its data and deliveries",
  permission: "events:read",
  method: "GET",
  path: "/events/{id}",
  input: z.strictObject({
    id: idField,
    workspace: idField.optional().describe("With it, `id` may also be the event's `uid`."),
  }),
  output: eventDetailSchema,
  rawOutput: [["data"]],
});

export const eventsErase = defineOperation({
  name: "events_erase",
  summary: "Erase an event's data",
  description:
    "Erases its data and metadata, and the bodies and headers of its attempts. This cannot be undone. The event stays, " +
    "with `erased_at` and `data: null`. Its pending deliveries end, and it cannot be sent again.",
  permission: "events:erase",
  method: "DELETE",
  path: "/events/{id}/data",
  status: 204,
  input: z.strictObject({ id: idField }),
  output: noContent,
});

export const eventsEraseMatching = defineOperation({
  name: "events_erase_matching",
  summary: "Erase the data of all events with given metadata",
  description:
    "As erasing one event, for every event of a workspace whose metadata has all of these values, exactly. " +
    "Use `dry_run` to count first. If the request is interrupted, repeat it.",
  permission: "events:erase",
  method: "POST",
  path: "/events/erase",
  effect: "destroys",
  input: z.strictObject({
    workspace: workspaceOrAllField.optional(),
    metadata: metadataField.refine((map) => Object.keys(map).length > 0, "Needs at least one name and value."),
    dry_run: z.boolean().default(false).describe("Only count."),
  }),
  output: z.object({
    erased: z.int().describe("How many events were erased, or would be."),
    workspace: z.string().describe("The workspace that was searched, or `*` for all of them."),
  }),
});

export const eventOperations = [
  eventsPublish,
  eventsPublishBatch,
  eventsList,
  eventsGet,
  eventsErase,
  eventsEraseMatching,
] as const;
