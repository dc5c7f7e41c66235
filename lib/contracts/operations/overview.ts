import { z } from "zod";
import { idField, requiredText, timestamp, workspaceField, workspaceOrAllField } from "../fields";
import { LIMITS } from "../limits";
import { defineOperation } from "../operation";
import { outcomeCountFields, retryingField, webhookSchema } from "../webhook";
import { outboxGet } from "./outbox";

export const STATS_PERIODS = ["1h", "24h", "7d", "30d"] as const;
export type StatsPeriod = (typeof STATS_PERIODS)[number];

const responseTimeFields = {
  median_ms: z.number().nullable().describe("Of attempts that got a response; within about 10%."),
  p95_ms: z.number().nullable(),
};

const countFields = {
  ...outcomeCountFields,
  retrying: retryingField,
  attempts: z.object({ succeeded: z.int(), failed: z.int() }).describe("HTTP requests, counted when they were made."),
};

const statsSchema = z.object({
  ...countFields,
  ...responseTimeFields,
  success_rate: z.number().nullable().describe("From 0 to 1, of the deliveries that have ended."),
  buckets: z
    .array(z.object({ since: timestamp, until: timestamp, ...countFields, ...responseTimeFields }))
    .describe("Oldest first. A delivery counts where its event was published, under its present status."),
  backlog: z
    .object({ count: z.int(), retrying: retryingField, oldest_created_at: timestamp.nullable() })
    .describe("Pending now, of any age."),
  webhooks: z
    .object({ healthy: z.int(), degraded: z.int(), down: z.int(), disabled: z.int() })
    .describe("How many have each `health` now."),
  needs_attention: z
    .array(webhookSchema)
    .describe(
      "Up to 20 webhooks that are down, `failing`, disabled by Hookline, or whose certificate `expires_soon`. Worst first.",
    ),
  busiest: z
    .object({
      since: timestamp.describe("The start of the period, or later when many workspaces are busy."),
      workspaces: z.array(
        z.object({ id: z.string(), name: z.string(), deliveries: z.int(), attempts: countFields.attempts }),
      ),
    })
    .nullable()
    .describe("With `workspace=*`: the 10 workspaces with the most deliveries."),
});
export type Stats = z.infer<typeof statsSchema>;

export const statsGet = defineOperation({
  name: "stats_get",
  summary: "Get delivery statistics for a webhook, a workspace or all workspaces",
  permission: "webhooks:read",
  method: "GET",
  path: "/stats",
  input: z.strictObject({
    workspace: workspaceOrAllField.optional(),
    webhook_id: idField.optional(),
    period: z.enum(STATS_PERIODS).default("24h"),
  }),
  output: statsSchema,
});

export const searchFind = defineOperation({
  name: "search_find",
  summary: "Find an event, delivery, webhook, workspace or event type",
  description:
    "Takes any id that a receiver can see, an idempotency key, or a part of a workspace's name, a webhook's URL or " +
    "description, or a type's name. To search inside payloads, list events or deliveries with `q`.",
  permission: "webhooks:read",
  method: "GET",
  path: "/search",
  input: z.strictObject({ q: requiredText(LIMITS.searchLength) }),
  output: z.object({
    data: z.array(
      z.object({
        kind: z.enum(["event", "delivery", "webhook", "workspace", "event_type"]),
        id: z.string(),
        workspace: z.string().describe("Empty for an event type, which all workspaces share."),
        workspace_name: z.string(),
        label: z.string().describe("The event type, the webhook's URL or the workspace's name."),
        description: z.string().describe("A webhook's or an event type's. Otherwise empty."),
        created_at: timestamp,
      }),
    ),
  }),
});

export const checklistGet = defineOperation({
  name: "checklist_get",
  summary: "See which first steps are done",
  permission: "events:read",
  method: "GET",
  path: "/checklist",
  input: z.strictObject({ workspace: workspaceField.optional() }),
  output: z.object({ has_webhook: z.boolean(), has_api_key: z.boolean(), has_event: z.boolean() }),
});

export const overviewOperations = [statsGet, searchFind, checklistGet, outboxGet] as const;
