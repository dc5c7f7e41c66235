import type { CsvColumns } from "@/components/log/csv";
import type { Delivery } from "@/lib/contracts/operations/deliveries";

export const DELIVERY_COLUMNS: CsvColumns<Delivery> = {
  id: (delivery) => delivery.id,
  created_at: (delivery) => delivery.created_at,
  workspace: (delivery) => delivery.workspace,
  event_id: (delivery) => delivery.event_id,
  event_type: (delivery) => delivery.event_type,
  webhook_id: (delivery) => delivery.webhook_id,
  webhook_url: (delivery) => delivery.webhook_url,
  status: (delivery) => delivery.status,
  attempt_count: (delivery) => delivery.attempt_count,
  next_attempt_at: (delivery) => delivery.next_attempt_at,
  last_attempt_at: (delivery) => delivery.last_attempt?.started_at,
  status_code: (delivery) => delivery.last_attempt?.status_code,
  duration_ms: (delivery) => delivery.last_attempt?.duration_ms,
  error_code: (delivery) => delivery.last_attempt?.error?.code,
  error_message: (delivery) => delivery.last_attempt?.error?.message,
  origin: (delivery) => delivery.origin,
  cancelled_at: (delivery) => delivery.cancelled_at,
  cancel_reason: (delivery) => delivery.cancel_reason,
  erased_at: (delivery) => delivery.erased_at,
};
