import { z } from "zod";
import { eventTypeField } from "../event-patterns";
import {
  idField,
  jsonField,
  noContent,
  orderField,
  pageFields,
  pageOf,
  searchField,
  timeField,
  timestamp,
  workspaceField,
  workspaceOrAllField,
} from "../fields";
import { uidField } from "../labels";
import { defineOperation } from "../operation";
import { HEALTH_STATES, secretField, webhookFields, webhookSchema } from "../webhook";
import { attemptErrorSchema, attemptResponseSchema } from "./deliveries";
import { eventBodyLimit } from "./events";

const settableFields = z.strictObject(webhookFields).partial();

export const webhooksCreate = defineOperation({
  name: "webhooks_create",
  summary: "Create a webhook",
  description:
    "Needs `url`, `inbox: true` or `pull: true`. The response holds the signing secret and any pull token, which are not shown again.",
  permission: "webhooks:write",
  method: "POST",
  path: "/webhooks",
  status: 201,
  input: settableFields.extend({
    workspace: workspaceField.optional(),
    secret: secretField.optional().describe("Generated when absent."),
    imported_id: uidField.optional().describe("The id that it had in Svix. It cannot be changed."),
    inbox: z.boolean().optional().describe("Deliver to the built-in test inbox in place of a URL."),
    pull: z.boolean().optional().describe("In place of a URL: deliveries wait until a consumer pulls them."),
  }),
  output: webhookSchema.extend({
    secret: z.string(),
    pull_token: z
      .string()
      .optional()
      .describe("With `pull`: a key that can only pull and acknowledge for this webhook."),
  }),
});

export const webhooksList = defineOperation({
  name: "webhooks_list",
  summary: "List webhooks",
  description: "Newest first, each with its health and delivery counts.",
  permission: "webhooks:read",
  method: "GET",
  path: "/webhooks",
  input: z.strictObject({
    workspace: workspaceOrAllField.optional(),
    health: z.enum(HEALTH_STATES).optional(),
    q: searchField.describe(
      "Text in the URL, description, id, uid, `events` or `channels`. A page may be short while `next_cursor` is set.",
    ),
    order: orderField,
    ...pageFields,
  }),
  output: pageOf(webhookSchema),
});

export const webhooksGet = defineOperation({
  name: "webhooks_get",
  summary: "Get a webhook",
  permission: "webhooks:read",
  method: "GET",
  path: "/webhooks/{id}",
  input: z.strictObject({
    id: idField,
    workspace: idField.optional().describe("With it, `id` may also be the webhook's `uid` or `imported_id`."),
  }),
  output: webhookSchema,
});

export const webhooksUpdate = defineOperation({
  name: "webhooks_update",
  summary: "Update, enable or disable a webhook",
  description: "Changes the fields given and keeps the rest. The next attempt obeys the change.",
  permission: "webhooks:write",
  method: "PATCH",
  otherMethods: ["PUT"],
  path: "/webhooks/{id}",
  input: settableFields.extend({ id: idField }),
  output: webhookSchema,
});

export const webhooksDelete = defineOperation({
  name: "webhooks_delete",
  summary: "Delete a webhook",
  description: "Nothing more is sent to it, and its deliveries leave the log.",
  permission: "webhooks:write",
  method: "DELETE",
  path: "/webhooks/{id}",
  status: 204,
  input: z.strictObject({ id: idField }),
  output: noContent,
});

export const webhooksTest = defineOperation({
  name: "webhooks_test",
  summary: "Send a test event",
  description:
    "One signed attempt, at once. It is logged, never retried, and works while the webhook is disabled. " +
    "A pull webhook's test waits for a consumer until the webhook's timeout.",
  permission: "webhooks:write",
  method: "POST",
  path: "/webhooks/{id}/test",
  input: z.strictObject({
    id: idField,
    event_type: eventTypeField.optional().describe("The default is the format's test type."),
    data: jsonField.optional().describe("The default is the event type's sample."),
  }),
  output: z.object({
    success: z.boolean(),
    delivery_id: z.string(),
    status_code: z.int().nullable(),
    duration_ms: z.int(),
    error: attemptErrorSchema.nullable(),
    response: attemptResponseSchema.nullable(),
  }),
  rawInput: [["data"]],
  bodyLimit: eventBodyLimit,
});

export const webhooksRotateSecret = defineOperation({
  name: "webhooks_rotate_secret",
  summary: "Replace a webhook's secret",
  description:
    "During the overlap a format with room for two signatures sends both. Any other signs with the old secret " +
    "until the overlap ends.",
  permission: "webhooks:write",
  method: "POST",
  path: "/webhooks/{id}/rotate-secret",
  effect: "destroys",
  input: z.strictObject({
    id: idField,
    secret: secretField.optional().describe("Generated when absent."),
    overlap_seconds: z
      .int()
      .min(0)
      .max(30 * 24 * 3600, "An overlap lasts at most 30 days.")
      .optional()
      .describe("The default is the format's: 24 hours with room for two signatures, else 0."),
  }),
  output: z.object({
    secret: z.string(),
    previous_expires_at: timestamp.nullable(),
    public_key: z.string().nullable(),
  }),
});

export const webhooksRecover = defineOperation({
  name: "webhooks_recover",
  summary: "Send a period's failed and missed events again",
  description:
    "Queues failed deliveries again, and matching events that have none, in publish order and each with a fresh " +
    "schedule. Asking twice does not send twice. Use `dry_run` to count first.",
  permission: "webhooks:write",
  method: "POST",
  path: "/webhooks/{id}/recover",
  status: 202,
  input: z.strictObject({
    id: idField,
    since: timeField.describe("Events published from this date or time on."),
    until: timeField.optional().describe("Events published before this. The default is now."),
    include_missed: z.boolean().default(true).describe("False leaves out the matching events that have no delivery."),
    include_pending: z
      .boolean()
      .default(false)
      .describe("Also send the deliveries that wait for a retry now, and end a `Retry-After` pause."),
    dry_run: z.boolean().default(false),
  }),
  output: z.object({
    failed: z.int(),
    missed: z.int(),
    pending: z.int().optional().describe("Waiting retries. Only with `include_pending`."),
  }),
});

export const webhooksCancel = defineOperation({
  name: "webhooks_cancel",
  summary: "Cancel a webhook's pending deliveries",
  description: "They become `failed`, with `cancelled_at`, and can be recovered. Use `dry_run` to count first.",
  permission: "webhooks:write",
  method: "POST",
  path: "/webhooks/{id}/cancel",
  effect: "destroys",
  input: z.strictObject({
    id: idField,
    until: timeField.optional().describe("Events published before this. The default is now."),
    dry_run: z.boolean().default(false),
  }),
  output: z.object({ cancelled: z.int() }),
});

export const webhooksRecovery = defineOperation({
  name: "webhooks_recovery",
  summary: "Get the progress of a webhook's latest recovery",
  description: "A catch-up counts as a recovery.",
  permission: "webhooks:read",
  method: "GET",
  path: "/webhooks/{id}/recovery",
  input: z.strictObject({ id: idField }),
  output: z.object({
    started_at: timestamp.nullable().describe("Null when there has been none."),
    total: z.int().describe("Deliveries queued so far."),
    remaining: z.int().describe("Those of them that still wait for their first new attempt."),
    succeeded: z.int().describe("Those whose first new attempt succeeded."),
    failed: z.int().describe("Those whose first new attempt failed."),
    undelivered_since: timestamp
      .nullable()
      .describe("A `since` for the next recovery that covers every failed and pending delivery. Null with none."),
  }),
});

export const webhookOperations = [
  webhooksCreate,
  webhooksList,
  webhooksGet,
  webhooksUpdate,
  webhooksDelete,
  webhooksTest,
  webhooksRotateSecret,
  webhooksRecover,
  webhooksRecovery,
  webhooksCancel,
] as const;
