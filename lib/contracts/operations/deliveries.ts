import { z } from "zod";
import { eventTypeField } from "../event-patterns";
import {
  idField,
  noContent,
  orderField,
  pageFields,
  pageOf,
  periodFields,
  previewFields,
  searchedField,
  searchField,
  timestamp,
  workspaceOrAllField,
} from "../fields";
import { LIMITS } from "../limits";
import { defineOperation } from "../operation";

export const DELIVERY_STATUSES = ["pending", "succeeded", "failed"] as const;
export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];

const CANCEL_REASONS = ["manual", "erased", "retention"] as const;
export type CancelReason = (typeof CANCEL_REASONS)[number];

export const EVENT_ORIGINS = ["published", "test", "built_in"] as const;

export const ATTEMPT_ERROR_CODES = [
  "http_status",
  "timeout",
  "dns",
  "connection",
  "tls",
  "blocked",
  "token",
  "not_pulled",
  "not_acknowledged",
  "consumer",
] as const;

export const attemptErrorSchema = z
  .object({
    code: z
      .enum(ATTEMPT_ERROR_CODES)
      .describe(
        "`token`: no OAuth2 token could be got. The last three are of pull webhooks; `consumer`: it reported a failure.",
      ),
    message: z.string(),
  })
  .meta({ id: "AttemptError" });
export type AttemptError = z.infer<typeof attemptErrorSchema>;

const headersSchema = z.record(z.string(), z.string());

const attemptSummarySchema = z.object({
  number: z.int(),
  trigger: z.enum(["automatic", "manual", "test"]),
  started_at: timestamp,
  duration_ms: z.int(),
  status_code: z.int().nullable(),
  error: attemptErrorSchema.nullable(),
});
export type AttemptSummary = z.infer<typeof attemptSummarySchema>;
export type AttemptTrigger = AttemptSummary["trigger"];

export const attemptResponseSchema = z.object({ headers: headersSchema, body: z.string(), truncated: z.boolean() });

const attemptSchema = attemptSummarySchema
  .extend({
    request: z.object({
      url: z.string(),
      headers: headersSchema.describe("The values of custom headers and credentials are masked."),
      body: z.string().describe("The exact text that was sent. Empty when `same_body_as` is set."),
      same_body_as: z.int().optional().describe("With `bodies=once`: the number of the attempt that has this body."),
    }),
    response: attemptResponseSchema.nullable(),
  })
  .meta({ id: "Attempt" });
export type Attempt = z.infer<typeof attemptSchema>;

export const deliverySchema = z
  .object({
    id: z.string(),
    workspace: z.string(),
    event_id: z.string(),
    event_type: z.string(),
    origin: z.enum(EVENT_ORIGINS).describe("Its event's."),
    webhook_id: z.string(),
    webhook_url: z.string(),
    status: z.enum(DELIVERY_STATUSES),
    cancelled_at: timestamp.nullable().describe("Set when it is `failed` because it was cancelled."),
    cancel_reason: z
      .enum(CANCEL_REASONS)
      .nullable()
      .describe(
        "Goes with `cancelled_at`. `manual`: somebody cancelled it. `erased`: its event's data was erased. " +
          "`retention`: it was still waiting for a disabled webhook when the retention period ended.",
      ),
    erased_at: timestamp
      .nullable()
      .describe(
        "When its event's data was erased. Its attempts then have no bodies or headers, and it cannot be sent again.",
      ),
    attempt_count: z.int().describe("All attempts, manual ones too."),
    schedule: z
      .object({ used: z.int(), total: z.int() })
      .describe("Automatic attempts made, and allowed, under the present schedule. Both are 0 for a test."),
    redelivering: z.boolean().describe("A manual attempt was asked for and is not logged yet."),
    next_attempt_at: timestamp.nullable(),
    last_attempt: attemptSummarySchema.nullable(),
    created_at: timestamp.describe("When its event was published."),
  })
  .meta({ id: "Delivery" });
export type Delivery = z.infer<typeof deliverySchema>;

const deliveryDetailSchema = deliverySchema.extend({ attempts: z.array(attemptSchema).describe("Oldest first.") });
export type DeliveryDetail = z.infer<typeof deliveryDetailSchema>;

const deliveryRowSchema = deliverySchema.extend(previewFields);
export type ListedDelivery = z.infer<typeof deliveryRowSchema>;

const deliveryPageSchema = pageOf(deliveryRowSchema).extend({ searched: searchedField });

const filterFields = {
  workspace: workspaceOrAllField.optional(),
  q: searchField.describe(
    "Text in the event's data or metadata, or an id that the receiver saw. A portal link does not search metadata. " +
      "A page may be short or empty while `next_cursor` is set.",
  ),
  event_id: idField.optional(),
  event_type: eventTypeField.optional(),
  status: z.enum(DELIVERY_STATUSES).optional(),
  ...periodFields,
  order: orderField,
  ...pageFields,
};

export const deliveriesList = defineOperation({
  name: "deliveries_list",
  summary: "List deliveries",
  description: "Newest first, each with its last attempt. Filter by `status=failed` to find what did not arrive.",
  permission: "webhooks:read",
  method: "GET",
  path: "/deliveries",
  input: z.strictObject({ webhook_id: idField.optional(), ...filterFields }),
  output: deliveryPageSchema,
});

export const webhooksDeliveries = defineOperation({
  name: "webhooks_deliveries",
  summary: "List one webhook's deliveries",
  permission: "webhooks:read",
  method: "GET",
  path: "/webhooks/{id}/deliveries",
  input: z.strictObject({ id: idField, ...filterFields }),
  output: deliveryPageSchema,
});

export const deliveriesGet = defineOperation({
  name: "deliveries_get",
  summary: "Get a delivery with its attempts",
  description:
    "Each attempt has the request as it was sent, and the response or the reason why none came. `id` may also be " +
    "the `uuid` that a format sent, or the id of an event that has one delivery.",
  permission: "webhooks:read",
  method: "GET",
  path: "/deliveries/{id}",
  input: z.strictObject({
    id: idField,
    bodies: z
      .enum(["all", "once"])
      .default("all")
      .describe("`once` leaves out a request body that an earlier attempt has too."),
  }),
  output: deliveryDetailSchema,
});

export const deliveriesRedeliver = defineOperation({
  name: "deliveries_redeliver",
  summary: "Send a delivery again",
  description:
    "One manual attempt now, with the same id and body, to the webhook's present URL. Success ends pending " +
    "retries; failure leaves status and schedule as they were. The webhook must be enabled, and the event not erased.",
  permission: "webhooks:write",
  method: "POST",
  path: "/deliveries/{id}/redeliver",
  status: 202,
  input: z.strictObject({ id: idField }),
  output: deliverySchema,
});

export const deliveriesRedeliverMany = defineOperation({
  name: "deliveries_redeliver_many",
  summary: "Send several deliveries again",
  description: "One manual attempt for each. All are queued or none is.",
  permission: "webhooks:write",
  method: "POST",
  path: "/deliveries/redeliver",
  status: 202,
  input: z.strictObject({ ids: z.array(idField).min(1).max(LIMITS.pageSize) }),
  output: z.object({ queued: z.int() }),
});

export const deliveriesEraseResponse = defineOperation({
  name: "deliveries_erase_response",
  summary: "Erase the response to one attempt",
  description: "Erases its body and headers, and keeps its status code. The event and the request stay.",
  permission: "events:erase",
  method: "DELETE",
  path: "/deliveries/{id}/attempts/{number}/response",
  status: 204,
  input: z.strictObject({
    id: idField,
    number: z.coerce
      .number<number>()
      .int()
      .min(1, "Must be 1 or more.")
      .max(2 ** 31 - 1)
      .describe("The attempt's."),
  }),
  output: noContent,
});

export const deliveryOperations = [
  deliveriesList,
  webhooksDeliveries,
  deliveriesGet,
  deliveriesRedeliver,
  deliveriesRedeliverMany,
  deliveriesEraseResponse,
] as const;
