import { z } from "zod";
import { idField, requiredText, timestamp, workspaceField } from "../fields";
import { defineOperation } from "../operation";
import { outcomeCountFields, webhookSchema } from "../webhook";

export const STATS_PERIODS = ["24h", "7d", "30d"] as const;
export type StatsPeriod = (typeof STATS_PERIODS)[number];

const responseTimeFields = {
  median_ms: z.number().nullable().describe("Of attempts that got an answer; within about 10%."),
  p95_ms: z.number().nullable(),
};

const statsSchema = z.object({
  ...outcomeCountFields,
  ...responseTimeFields,
  success_rate: z.number().nullable().describe("From 0 to 1, of the deliveries that have ended."),
  buckets: z
    .array(z.object({ since: timestamp, until: timestamp, ...outcomeCountFields, ...responseTimeFields }))
    .describe("Oldest first. A delivery counts where its event was published, under its present status."),
  backlog: z.object({ count: z.int(), oldest_created_at: timestamp.nullable() }).describe("Pending now, of any age."),
  needs_attention: z.array(webhookSchema).describe("Up to 20 webhooks that are failing or were disabled by Hookline."),
});
export type Stats = z.infer<typeof statsSchema>;

export const statsGet = defineOperation({
  name: "stats_get",
  summary: "Get delivery statistics for a workspace or a webhook",
  permission: "webhooks:read",
  method: "GET",
  path: "/stats",
  input: z.strictObject({
    workspace: workspaceField.optional(),
    webhook_id: idField.optional(),
    period: z.enum(STATS_PERIODS).default("24h"),
  }),
  output: statsSchema,
});

export const searchFind = defineOperation({
  name: "search_find",
  summary: "Find an event, delivery or webhook by its id, or an event by its idempotency key",
  permission: "webhooks:read",
  method: "GET",
  path: "/search",
  input: z.strictObject({ q: requiredText(255) }),
  output: z.object({
    data: z.array(
      z.object({
        kind: z.enum(["event", "delivery", "webhook"]),
        id: z.string(),
        workspace: z.string(),
        label: z.string().describe("The event type, or the webhook's URL."),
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

export const overviewOperations = [statsGet, searchFind, checklistGet] as const;
