import type { Row } from "@/db/schema";
import {
  BUILT_IN_EVENT_TYPES,
  type BuiltInEventType,
  isBuiltInType,
  mayBeOwnType,
  typeKeyOf,
} from "@/lib/contracts/event-patterns";
import type { Services } from "../context";

const webhook = { webhook_id: "wh_example", url: "https://example.com/hook" };
const delivery = { delivery_id: "dlv_example", event_id: "evt_example", event_type: "order.paid" };

function refusal(status: number, name: string): object {
  return {
    status_code: status,
    error: { code: "http_status", message: `The receiver responded with ${status} ${name}.` },
  };
}

const ENTRIES: Record<BuiltInEventType, [description: string, sample: object]> = {
  "webhook.delivered": [
    "A delivery succeeded.",
    { ...webhook, ...delivery, attempt_count: 1, status_code: 200, error: null },
  ],
  "webhook.failed": [
    "A delivery failed, and has no retry left.",
    { ...webhook, ...delivery, attempt_count: 10, ...refusal(503, "Service Unavailable") },
  ],
  "webhook.disabled": [
    "A webhook was disabled because its receiver is gone or keeps failing.",
    { ...webhook, reason: "gone", disabled_at: "2026-03-02T09:15:04.000Z", ...refusal(410, "Gone") },
  ],
  "webhook.down": [
    "Every attempt to a webhook has failed for a while: 15 minutes, unless the settings say otherwise.",
    { ...webhook, down_since: "2026-03-02T09:00:04.000Z", pending: 120, ...refusal(503, "Service Unavailable") },
  ],
  "webhook.recovered": [
    "A webhook that was reported as down is succeeding again.",
    { ...webhook, down_since: "2026-03-02T09:00:04.000Z", recovered_at: "2026-03-02T09:41:30.000Z" },
  ],
};

/** Part of the program, not of the database, so that they always describe what this release sends. */
export const builtInTypes: readonly Row<"eventTypes">[] = BUILT_IN_EVENT_TYPES.map((name) => {
  const [description, sample] = ENTRIES[name];
  return {
    key: name,
    name,
    group: "Webhooks",
    description,
    sample: JSON.stringify(sample),
    schema: null,
    createdAt: 0,
    addedBy: null,
    archived: false,
    deprecated: false,
    versions: null,
    updatedAt: null,
  };
});

/** A built-in type's entry, unless the catalogue has a type of the installation's own by that name. */
export async function builtInType({ registry }: Services, name: string): Promise<Row<"eventTypes"> | undefined> {
  const key = typeKeyOf(name);
  if (!isBuiltInType(key) || (mayBeOwnType(key) && (await registry.eventType(key)))) return undefined;
  return builtInTypes.find((type) => type.key === key);
}
