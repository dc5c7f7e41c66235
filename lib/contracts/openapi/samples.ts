import type { JsonSchema } from "../json-schema";

const IDS: Record<string, string> = {
  webhook: "wh_1kjm8w2q40b000x7e3tn5r",
  event: "evt_1kjmb4hs8a7000d2v9cq6k",
  delivery: "dlv_1kjmb4hs8a7000d2v9cq6kx7e3tn5r",
  api_key: "key_1kjm7zr9t00000m4h8wy2b",
  user: "usr_1kjm6d0cf00000q1s5gj8n",
  portal_link: "pl_1kjmc2x6p00000z3a7kf4e",
  audit: "aud_1kjm8w2q500000r6n0bd9w",
  workspace: "acme",
  inbox: "inr_1kjmb4hsc00000t8j2xv3m",
};

/** Whose id a field called `id` holds, by the start of the operation's or the schema's name. */
const ID_OWNERS: [RegExp, string][] = [
  [/^deliver/i, "delivery"],
  [/^(?:published)?event|^search/i, "event"],
  [/^api_?key/i, "api_key"],
  [/^(?:user|account|invitation|setup)/i, "user"],
  [/^portal/i, "portal_link"],
  [/^inbox/, "inbox"],
  [/^audit/i, "audit"],
  [/^workspace/i, "workspace"],
];

export const SAMPLE_DATA = { order: 1042, total: "49.90", currency: "EUR" };

export const SAMPLE_RECEIPT: string = `${IDS.delivery}.5f0c9e21b7a4d83e6c`;

const URL_SAMPLE = "https://example.com/hooks/orders";
const SIGNED_HEADERS = { "content-type": "application/json", "webhook-id": IDS.event, "webhook-signature": "v1,K5o…" };

/** By a field's name. `[pattern, value]` pairs choose by the operation's or the schema's name; the first match wins. */
const BY_OWNER: Record<string, [RegExp, unknown][]> = {
  name: [
    [/^event_?type/i, "order.paid"],
    [/^format/i, "acme"],
    [/^workspace/i, "Acme Inc."],
    [/./, "shop"],
  ],
  label: [
    [/^search/, "order.paid"],
    [/./, "Node.js"],
  ],
  body: [[/^webhooks_test/, "ok"]],
  succeeded: [[/^webhooks_ack/, 1]],
  url: [
    [/^portal/, "https://hooks.example.com/portal#token=…"],
    [/^users/, "https://hooks.example.com/invite#token=…"],
    [/./, URL_SAMPLE],
  ],
  headers: [[/^(?:attempt|inbox|events_listen|formats_preview|pulled)/i, SIGNED_HEADERS]],
  workspace: [
    [/^portal/i, "acme"],
    [/./, "default"],
  ],
};

const BY_NAME: Record<string, unknown> = {
  webhook_id: IDS.webhook,
  event_id: IDS.event,
  delivery_id: IDS.delivery,
  ids: [IDS.delivery],
  target: IDS.webhook,
  q: IDS.event,
  type: "order.paid",
  event_type: "order.paid",
  events: ["order.*"],
  workspace_name: "Default",
  preview: JSON.stringify(SAMPLE_DATA),
  group: "Orders",
  data: SAMPLE_DATA,
  sample: SAMPLE_DATA,
  schema: { type: "object", required: ["order"] },
  body: JSON.stringify({ type: "order.paid", data: SAMPLE_DATA }),
  webhook_url: URL_SAMPLE,
  public_url: "https://hooks.example.com",
  format: "standard",
  default_format: "standard",
  header: "X-Acme-Signature",
  secret: "whsec_…",
  key: "hk_…",
  pull_token: "hkq_…",
  receipt: SAMPLE_RECEIPT,
  token: "…",
  code: "function verify(headers, body, secret) { … }",
  envelope: '{"type":"{{type}}","data":"{{data}}"}',
  permissions: ["session:read", "events:publish"],
  version: "1.0.0",
  median_ms: 71,
  p95_ms: 240,
  success_rate: 1,
  created: 1,
  queued: 1,
  erased: 3,
  hint: "9f2c",
  cursor: "v1.…",
  email: "ann@example.com",
  created_by: "ann@example.com",
  action: "webhooks_create",
  password: "a long passphrase of your own",
  current_password: "a long passphrase of your own",
  new_password: "another long passphrase",
  retry_schedule: [5, 300, 1800],
  timeout_seconds: 30,
  retention_days: 30,
  disable_after_days: 5,
  down_alert_minutes: 15,
  default_overlap_seconds: 86_400,
  status_code: 200,
  respond_with: 200,
  duration_ms: 84,
  number: 1,
  attempt_count: 1,
  delivery_count: 1,
  used: 1,
  total: 10,
  succeeded: 128,
  active: true,
  success: true,
  signature_valid: true,
  has_password: true,
};

/** An object that would be null, or a list that would be empty, in the usual response. */
const USUALLY_ABSENT = /error$|^(?:needs_attention|filter|event_types|match|searched|last_failure|busiest|auth|tls)$/;

function namedSample(field: string, owner: string): unknown {
  if (field === "id") return IDS[ID_OWNERS.find(([pattern]) => pattern.test(owner))?.[1] ?? "webhook"];
  return BY_OWNER[field]?.find(([pattern]) => pattern.test(owner))?.[1] ?? BY_NAME[field];
}

export interface Place {
  field: string;
  /** The operation, or the named schema that the field is in. */
  owner: string;
  definitions: Record<string, JsonSchema>;
}

/** A believable value that meets the schema, with required fields only. */
export function sampleOf(schema: JsonSchema, place: Place): unknown {
  const { field, definitions } = place;
  const named = schema.$ref?.split("/").at(-1);
  if (named) return sampleOf(definitions[named] ?? {}, { ...place, owner: named });

  const choices = schema.anyOf ?? [schema.type ?? []].flat().map((type): JsonSchema => ({ ...schema, type }));
  if (choices.length > 1) {
    const [first = {}] = choices;
    const isNullable = choices.some((choice) => choice.type === "null");
    const isKnown = first.properties || first.$ref ? !USUALLY_ABSENT.test(field) : namedSample(field, place.owner);
    return isNullable && !isKnown ? null : sampleOf(first, place);
  }
  if (schema.default !== undefined) return schema.default;
  if (schema.enum) return schema.enum.find((value) => value === "succeeded" || value === "active") ?? schema.enum[0];
  if (schema.properties) {
    const fields = Object.entries(schema.properties).filter(([name]) => schema.required?.includes(name));
    return Object.fromEntries(fields.map(([name, child]) => [name, sampleOf(child, { ...place, field: name })]));
  }
  if (schema.items?.properties || schema.items?.$ref) {
    return USUALLY_ABSENT.test(field) ? [] : [sampleOf(schema.items, { ...place, field: "" })];
  }
  if (schema.format === "date-time" && /^(?:until|expires_at)$/.test(field)) return "2026-03-01T15:30:00.000Z";
  if (schema.format === "date-time") return "2026-03-01T14:30:00.000Z";
  const empty = { string: "", integer: 0, number: 0, boolean: false, array: [], object: {} }[String(schema.type)];
  return namedSample(field, place.owner) ?? empty ?? null;
}
