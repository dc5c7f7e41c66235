import { z } from "zod";
import { isRawJson, stringifyJson } from "@/lib/json";
import { eventTypeField, typeKeyOf } from "./event-patterns";
import { eventTypeFields, MAX_IMPORTED_TYPES } from "./event-type";
import { text } from "./fields";
import { parseEnvelope } from "./format-envelope";
import { parseSignatureLayout } from "./format-signature";
import { LIMITS } from "./limits";

const MAX_ENVELOPE_CHARACTERS = 16_384;
const MAX_HEADERS = 20;

const formatNameSchema = z
  .string()
  .trim()
  .toLowerCase()
  .max(64)
  .regex(/^[a-z0-9][a-z0-9_-]*$/, "A format's name has letters, digits, - and _, and starts with a letter or digit.");

const HEADER_NAME_RULE = "A header's name has up to 100 letters, digits, - and _, and starts with a letter.";

const headerName = z
  .string()
  .max(100)
  .regex(/^[A-Za-z][A-Za-z0-9_-]*$/, HEADER_NAME_RULE);

const headerValue = z
  .string()
  .trim()
  .max(500)
  .regex(/^[ -~]+$/, "A header's value is one line of printable ASCII, and not empty.");

const statuses = z
  .array(
    z.union([z.int().min(200).max(599), z.enum(["2xx", "3xx", "4xx", "5xx"])], 'Use a status such as 204 or "5xx".'),
  )
  .max(50);

const DISABLING_RULE = 'Use a status from 300 to 599, such as "410", or a class such as "4xx".';

const disablingStatuses = z
  .array(z.union([z.string().regex(/^[345](\d\d|xx)$/, DISABLING_RULE), z.int().min(300).max(599)], DISABLING_RULE))
  .max(50);

/** An object arrives as `RawJson`, so its key order and digits are still as written. */
function envelopeTextOf(value: unknown): string {
  if (typeof value === "string") return value;
  return isRawJson(value) && value.text.startsWith('"') ? (JSON.parse(value.text) as string) : stringifyJson(value);
}

const envelope = z
  .unknown()
  .meta({ anyOf: [{ type: "object" }, { type: "array", items: {} }, { type: "string" }] })
  .transform(envelopeTextOf)
  .pipe(
    z
      .string()
      .trim()
      .max(MAX_ENVELOPE_CHARACTERS, { error: "An envelope has 16,384 characters at most.", abort: true })
      .superRefine((json, context) => {
        parseEnvelope(json, (message, path) => context.addIssue({ code: "custom", message, path }));
      }),
  );

const signature = z.strictObject({
  header: headerName.describe("The header that carries the signature."),
  value: headerValue
    .default("{{signature}}")
    .describe("That header's value: {{signature}}, and {{timestamp}} if wanted."),
  signed_text: z
    .string()
    .max(200)
    .regex(/^[ -~\n]*$/, "The signed text is printable ASCII and line feeds.")
    .default("{{body}}")
    .describe("What is signed: {{body}}, with any of timestamp, id, type, uuid, delivery_id, webhook_id and attempt."),
  algorithm: z
    .enum(["hmac-sha256", "hmac-sha512", "hmac-sha1", "ed25519", "ed25519-sha256"])
    .default("hmac-sha256")
    .describe("ed25519 signs the text itself, ed25519-sha256 its SHA-256 digest."),
  encoding: z.enum(["hex", "base64"]).default("hex").describe("How the signature is written."),
  key: z
    .enum(["utf8", "whsec", "base64", "hex"])
    .default("utf8")
    .describe(
      "How a secret becomes an HMAC key. whsec decodes the base64 after whsec_. Other shapes are used as UTF-8.",
    ),
  separator: z
    .enum([" ", ",", ";"])
    .nullable()
    .default(null)
    .describe("What parts the value's items. With one, both secrets sign during a rotation's overlap."),
});

const eventType = z.strictObject({
  name: eventTypeField,
  group: eventTypeFields.group.default(""),
  description: eventTypeFields.description.default(""),
  sample: z.unknown().default({}).describe("Example data, which Send Test uses."),
});

/** The fields without the checks that span several of them, for schemas that add or drop a field. */
export const formatFieldsSchema = z.strictObject({
  name: formatNameSchema.describe("What a webhook's `format` names."),
  description: text(500).default(""),
  envelope: envelope
    .prefault('{"id":"{{id}}","type":"{{type}}","timestamp":"{{time}}","data":"{{data}}"}')
    .describe('The body: JSON whose strings may hold {{references}}. The key "..." spreads members. Stored as text.'),
  serialization: z
    .enum(["published", "javascript"])
    .default("published")
    .describe("published keeps the data's text. javascript writes the body as JSON.stringify would."),
  headers: z
    .record(headerName, headerValue, {
      error: (issue) => (issue.code === "invalid_key" ? HEADER_NAME_RULE : undefined),
    })
    .refine((headers) => Object.keys(headers).length <= MAX_HEADERS, `A format has ${MAX_HEADERS} headers at most.`)
    .default({})
    .describe("Headers besides the signature. Values may hold {{references}}."),
  timestamp_format: z
    .enum(["unix", "unix_ms", "rfc3339"])
    .default("unix")
    .describe("How {{timestamp}} is written in headers and in the signed text."),
  signature,
  retry_schedule: z
    .array(z.number().min(0).max(LIMITS.retryWaitSeconds, "A wait is at most 7 days."))
    .max(LIMITS.retries, `At most ${LIMITS.retries} retries.`)
    .default([5, 300, 1800, 7200, 18_000, 36_000, 50_400, 72_000, 86_400])
    .describe("Seconds before each retry, unless the webhook has its own."),
  timeout_seconds: z.int().min(1).max(60).default(30).describe("For a whole attempt, unless the webhook has its own."),
  success_statuses: statuses.min(1).default(["2xx"]).describe("The responses that count as success."),
  retry_statuses: statuses
    .default(["2xx", "3xx", "4xx", "5xx"])
    .describe("The failed responses that are retried. Timeouts and network errors always are."),
  disable_statuses: disablingStatuses
    .default(["410"])
    .describe("The failed responses that disable the webhook at once. Their delivery is not retried."),
  honour_retry_after: z
    .boolean()
    .default(true)
    .describe("Whether a failed response's Retry-After header pauses the webhook."),
  throttled_retries: z
    .int()
    .min(0)
    .max(LIMITS.retries)
    .default(0)
    .describe("How often a delivery may get a 429 with Retry-After without using up a retry or counting as a failure."),
  rate_limit: z
    .number()
    .min(0.001)
    .max(100_000)
    .nullable()
    .default(null)
    .describe("Requests per second to each webhook, unless the webhook has its own limit."),
  allow_http: z.boolean().default(false).describe("Whether a webhook's URL may be plain HTTP."),
  max_webhooks: z.int().min(1).max(1_000_000).nullable().default(null).describe("The most webhooks in a workspace."),
  test_event_type: eventTypeField.default("webhook.test").describe("The type that Send Test uses by default."),
  test_sample: z.unknown().default(null).describe("The data that a test of that type carries. Null means a greeting."),
  secret_url_path: z.boolean().default(false).describe("Whether the URL's path is a secret, masked wherever shown."),
  event_types: z.array(eventType).max(MAX_IMPORTED_TYPES).default([]).describe("A catalogue that can be imported."),
});

export type FormatDefinition = z.output<typeof formatFieldsSchema>;
export type FormatInput = z.input<typeof formatFieldsSchema>;

/** A format's own sample for an event type, as JSON text. */
export function formatSampleOf(format: FormatDefinition, type: string): string | undefined {
  const key = typeKeyOf(type);
  const forTests = key === typeKeyOf(format.test_event_type) ? stringifyJson(format.test_sample) : "null";
  if (forTests !== "null") return forTests;
  const listed = format.event_types.find(({ name }) => typeKeyOf(name) === key);
  return listed && stringifyJson(listed.sample);
}

export function checkFormat(format: Pick<FormatDefinition, "headers" | "signature">, context: z.RefinementCtx): void {
  parseSignatureLayout(format, (message, path) => context.addIssue({ code: "custom", message, path }));
}

export const formatDefinitionSchema = formatFieldsSchema.superRefine(checkFormat);
