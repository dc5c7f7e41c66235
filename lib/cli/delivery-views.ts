import type { Attempt, Delivery } from "@/lib/client";
import type {
  AttemptSummary,
  CancelReason,
  DeliveryDetail,
  ListedDelivery,
} from "@/lib/contracts/operations/deliveries";
import type { DeliveryChange } from "@/lib/contracts/operations/listen";
import type { Columns } from "./listing";
import { clip, print, printFields, shortTime } from "./terminal";

function resultOf(attempt: AttemptSummary | null): string {
  return String(attempt?.status_code ?? attempt?.error?.code ?? "-");
}

const ENDINGS: Record<CancelReason, string> = { manual: "cancelled", erased: "erased", retention: "expired" };

function statusOf({ status, cancel_reason }: Delivery): string {
  return cancel_reason ? ENDINGS[cancel_reason] : status;
}

export const DELIVERY_COLUMNS: Columns<Delivery> = {
  ID: (delivery) => delivery.id,
  CREATED: (delivery) => shortTime(delivery.created_at),
  STATUS: statusOf,
  TRIES: (delivery) => String(delivery.attempt_count),
  LAST: (delivery) => resultOf(delivery.last_attempt),
  TYPE: (delivery) => delivery.event_type,
  URL: (delivery) => delivery.webhook_url,
};

/** A delivery that was found by an id has no match, and shows the start of its data. */
function matchOf({ match, preview }: ListedDelivery): string {
  if (!match) return clip(preview, 60);
  return `${match.in === "metadata" ? "metadata: " : ""}${match.before}«${match.text}»${match.after}`;
}

export const FOUND_DELIVERY_COLUMNS: Columns<ListedDelivery> = { ...DELIVERY_COLUMNS, MATCH: matchOf };

function printMessage(mark: string, headers: Record<string, string>, body: string): void {
  const lines = [...Object.entries(headers).map(([name, value]) => `${name}: ${value}`), "", ...body.split(/\r?\n/)];
  for (const line of lines) print(`  ${mark} ${line}`.trimEnd());
}

function printAttempt(attempt: Attempt, inFull: boolean): void {
  const { number, trigger, started_at, duration_ms, error, request, response } = attempt;
  print("", `Attempt ${number} (${trigger}) at ${shortTime(started_at)}: ${resultOf(attempt)} in ${duration_ms} ms`);
  if (error) print(`  ${error.message}`);
  if (!inFull) return void (response?.body.trim() && print(`  < ${clip(response.body.trim(), 200)}`));
  print(`  > POST ${request.url}`);
  printMessage(">", request.headers, request.body);
  if (response) printMessage("<", response.headers, response.body + (response.truncated ? "… (cut off)" : ""));
}

export function printDelivery(delivery: DeliveryDetail, inFull: boolean): void {
  printFields({
    ID: delivery.id,
    Status: statusOf(delivery),
    Event: `${delivery.event_type} ${delivery.event_id}`,
    Webhook: `${delivery.webhook_url} ${delivery.webhook_id}`,
    Workspace: delivery.workspace,
    Created: shortTime(delivery.created_at),
    Cancelled: delivery.cancelled_at && shortTime(delivery.cancelled_at),
    Reason: delivery.cancel_reason === "retention" && "Its webhook was still disabled when the retention period ended.",
    "Data erased": delivery.erased_at && shortTime(delivery.erased_at),
    "Next attempt": delivery.next_attempt_at && shortTime(delivery.next_attempt_at),
  });
  for (const attempt of delivery.attempts) printAttempt(attempt, inFull && !delivery.erased_at);
}

function outcomeOf({ attempt, delivery }: DeliveryChange): string {
  if (!attempt) return delivery.cancel_reason ? statusOf(delivery) : "queued";
  if (!attempt.error) return "succeeded";
  const willBeFollowed = delivery.status === "pending" || attempt.number < delivery.attempt_count;
  return attempt.trigger === "automatic" && willBeFollowed ? "retrying" : "failed";
}

/** In fixed widths, since the lines to come are not known. */
export function printChange(change: DeliveryChange): void {
  const { attempt, delivery } = change;
  const cells = [
    shortTime(attempt?.started_at ?? delivery.created_at),
    outcomeOf(change).padEnd(9),
    (attempt ? `#${attempt.number} ${resultOf(attempt)}` : "").padEnd(13),
    (attempt ? `${attempt.duration_ms} ms` : "").padStart(8),
    delivery.id,
    delivery.event_type,
    delivery.webhook_url,
  ];
  print(cells.join("  "));
}
