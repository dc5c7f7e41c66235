import { inputSchemaOf, type JsonSchema } from "../json-schema";
import type { Operation } from "../operation";
import type { OperationInput, OperationName } from "../operations";
import { SAMPLE_DATA, SAMPLE_RECEIPT, sampleOf } from "./samples";

const FORMAT = {
  name: "acme",
  signature: { header: "X-Acme-Signature", value: "sha256={{signature}}" },
  retry_schedule: [60, 600],
};

/** For operations whose required fields alone would make a poor example. A test sends every example to a server. */
const INPUTS: { [Name in OperationName]?: Partial<OperationInput<Name>> } = {
  events_publish: { metadata: { region: "eu" }, idempotency_key: "order-1042-paid" },
  events_erase_matching: { metadata: { user_id: "42" }, dry_run: true },
  events_listen: { events: ["order.*"], secret: "whsec_bXkgbG9jYWwgc2VjcmV0" },
  webhooks_create: { url: "https://example.com/hooks/orders", events: ["order.*"], description: "Fulfilment" },
  webhooks_update: { events: ["order.paid", "refund.*"], retry_schedule: [5, 60, 600] },
  webhooks_test: { event_type: "order.paid", data: SAMPLE_DATA },
  webhooks_rotate_secret: { overlap_seconds: 3600 },
  webhooks_recover: { since: "2026-03-01", dry_run: true },
  webhooks_cancel: { dry_run: true },
  webhooks_pull: { limit: 10, wait_seconds: 20 },
  webhooks_ack: { receipts: [SAMPLE_RECEIPT] },
  deliveries_list: { status: "failed" },
  inbox_update: { respond_with: 500 },
  event_types_put: {
    description: "An order was paid in full.",
    sample: SAMPLE_DATA,
    schema: { type: "object", required: ["order"] },
  },
  event_types_import: { event_types: [{ name: "refund.issued", group: "Refunds" }] },
  formats_create: FORMAT,
  formats_put: FORMAT,
  formats_preview: { format: FORMAT, data: SAMPLE_DATA },
  workspaces_create: { name: "Acme Inc.", notify_emails: ["ops@example.com"] },
  workspaces_update: { max_webhooks: 20 },
  workspaces_put: { name: "Acme Inc." },
  portal_links_create: { expires_in_seconds: 900 },
  api_keys_create: { scope: "publish" },
  users_invite: { role: "viewer" },
  users_update: { role: "admin" },
  settings_update: { retention_days: 14 },
};

/** Path parameters, query and body in one object, as the client takes them. */
export function exampleInputOf(operation: Operation): Record<string, unknown> {
  const required = sampleOf(inputSchemaOf(operation), { field: "", owner: operation.name, definitions: {} });
  return { ...(required as object), ...INPUTS[operation.name as OperationName] };
}

/** Where the response has a plain field that the example sets, it shows that value. */
export function exampleOutputOf(
  operation: Operation,
  schema: JsonSchema,
  definitions: Record<string, JsonSchema>,
): unknown {
  const output = sampleOf(schema, { field: "", owner: operation.name, definitions }) as Record<string, unknown>;
  for (const [field, value] of Object.entries(INPUTS[operation.name as OperationName] ?? {})) {
    if (field in output && (typeof value !== "object" || Array.isArray(value))) output[field] = value;
  }
  return output;
}
