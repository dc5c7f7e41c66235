import { z } from "zod";
import { destinationSchema, holdsMask, httpSecurityFields, MASK } from "./destination";
import { eventPatternsField } from "./event-patterns";
import { requiredText, text, timestamp } from "./fields";
import { channelsField, ownMetadataField, uidField } from "./labels";
import { LIMITS } from "./limits";
import { attemptErrorSchema } from "./operations/deliveries";

const DISABLED_REASONS = ["manual", "gone", "failing"] as const;
export type DisabledReason = (typeof DISABLED_REASONS)[number];

export const HEALTH_STATES = ["healthy", "degraded", "down", "disabled"] as const;
export type HealthState = (typeof HEALTH_STATES)[number];

// Past this a number has lost digits before the filter sees it.
const filterNumber = z
  .number()
  .refine((value) => Math.abs(value) <= Number.MAX_SAFE_INTEGER, "Write a number this large as a string of digits.");
const filterValue = z.union([z.string().max(1_000), filterNumber, z.boolean(), z.null()]);

const filterSchema = z
  .record(
    z
      .string()
      .max(255)
      .regex(/^(?:data(?:\.[^.]+)*|metadata\..+)$/, "A filter path starts with data. or metadata., as in data.branch."),
    z.union(
      [filterValue, z.array(filterValue).min(1).max(100)],
      "Must be a string, number, boolean or null, or a list of 1 to 100 of them.",
    ),
  )
  .refine((filter) => Object.keys(filter).length <= LIMITS.filterPaths, `At most ${LIMITS.filterPaths} paths.`);
export type Filter = z.infer<typeof filterSchema>;

export const secretField = text(1_024)
  .min(8, "Must be at least 8 characters.")
  .refine((secret) => !holdsMask(secret), "This has the mask in it. Send the real secret.");

export const SAME_SECRET = "Must differ from the present secret.";

/** What a caller may set, on creating and on updating. */
export const webhookFields = {
  url: requiredText(LIMITS.urlLength).describe(
    "HTTPS. Plain HTTP only to an allowed network, or if the format permits. `***` keeps the hidden part of a stored URL.",
  ),
  ...httpSecurityFields,
  events: eventPatternsField.describe('Names, prefixes such as `order.*`, or `*`. The default is `["*"]`.'),
  channels: channelsField.describe("With any, it gets only the events that have one of them. Case matters."),
  description: text(1_000),
  uid: uidField.nullable().describe("Your own id for it, unique in its workspace."),
  metadata: ownMetadataField,
  active: z.boolean().describe("While false no deliveries are made, and pending ones wait."),
  format: requiredText(255).describe("How requests look and are signed. The default is the workspace's."),
  headers: z
    .record(z.string().max(255), z.string().trim().max(4_096))
    .refine((map) => Object.keys(map).length <= LIMITS.customHeaders, `At most ${LIMITS.customHeaders} custom headers.`)
    .describe(`Sent with every attempt. Values are write-only; \`${MASK}\` keeps a stored one.`),
  filter: filterSchema.nullable().describe("Every path must equal its value, or one of its values."),
  retry_schedule: z
    .array(z.number().min(0).max(LIMITS.retryWaitSeconds, "A wait is at most 7 days."))
    .max(LIMITS.retries, `At most ${LIMITS.retries} retries.`)
    .nullable()
    .describe("Seconds before each retry. `[]` means no retry, and null the format's schedule."),
  timeout_seconds: z
    .number()
    .min(1, "Must be from 1 to 60 seconds.")
    .max(60, "Must be from 1 to 60 seconds.")
    .nullable()
    .describe("For the whole attempt. Null means the format's."),
  rate_limit: z.number().min(0.001).max(100_000).nullable().describe("Requests per second."),
  ordered: z.boolean().describe("One delivery at a time, in publish order."),
  catch_up: z
    .boolean()
    .describe(
      "When it succeeds again after being down, its waiting retries go out at once, on top of their schedules.",
    ),
};

export const outcomeCountFields = { succeeded: z.int(), failed: z.int(), pending: z.int() };

export const retryingField = z.int().describe("Those of `pending` that have failed at least once.");

export const webhookSchema = z
  .object({
    id: z.string(),
    uid: z.string().nullable(),
    imported_id: z.string().nullable().describe("The id that it had in Svix, which Svix's API still gives it."),
    workspace: z.string(),
    workspace_name: z.string(),
    ...destinationSchema.shape,
    events: z.array(z.string()),
    channels: z.array(z.string()),
    description: z.string(),
    metadata: z.record(z.string(), z.string()),
    active: z.boolean(),
    disabled_reason: z.enum(DISABLED_REASONS).nullable(),
    disabled_at: timestamp.nullable(),
    format: z.string(),
    headers: z.record(z.string(), z.string()).describe("With masked values."),
    filter: z.record(z.string(), z.union([filterValue, z.array(filterValue)])).nullable(),
    retry_schedule: z.array(z.number()),
    timeout_seconds: z.number(),
    from_format: z
      .array(z.enum(["retry_schedule", "timeout_seconds"]))
      .describe("The fields that follow the format because the webhook has no value of its own."),
    rate_limit: z.number().nullable(),
    ordered: z.boolean(),
    catch_up: z.boolean(),
    secret_readable: z
      .boolean()
      .describe("It was created through Svix's API, where admin keys can read its secret and ordinary headers."),
    public_key: z.string().nullable().describe("For formats that sign with Ed25519."),
    previous_secret_expires_at: timestamp.nullable().describe("Set while a rotation's overlap lasts."),
    rotation: z.object({ sends_both_signatures: z.boolean(), default_overlap_seconds: z.int() }),
    health: z
      .enum(HEALTH_STATES)
      .describe(
        "`down`: its latest automatic attempts all failed, or nobody pulls what is due. `degraded`: a noticeable share of them fails. " +
          "Tests do not change it.",
      ),
    down_since: timestamp.nullable().describe("The first failed attempt of the outage, while it is `down`."),
    last_failure: z
      .object({
        at: timestamp,
        delivery_id: z.string().nullable(),
        status_code: z.int().nullable(),
        error: attemptErrorSchema,
      })
      .nullable()
      .describe("The latest automatic attempt that failed, while it is not `healthy`."),
    failing: z.boolean().describe("Its last delivery failed with no retry left, and none has succeeded since."),
    failing_since: timestamp.nullable().describe("The first failed attempt since the last success."),
    paused_until: timestamp.nullable().describe("Set while the receiver's `Retry-After` is being honoured."),
    stats: z.object({
      ...outcomeCountFields,
      undelivered: z.int().describe("Failed deliveries, and pending ones that have failed at least once. Not tests."),
      last_status_code: z.int().nullable(),
      last_attempt_at: timestamp.nullable(),
      last_error: attemptErrorSchema.nullable(),
      last_24_hours: z
        .array(z.object({ ...outcomeCountFields, retrying: retryingField }))
        .describe("One entry an hour, oldest first."),
    }),
    created_at: timestamp,
    updated_at: timestamp,
  })
  .meta({ id: "Webhook" });
export type Webhook = z.infer<typeof webhookSchema>;
