import type { BulkWrite } from "../engine";

// A writer can append its changes to the counters, which are folded into the counters' own rows every second.

export const APPEND_COUNTS: BulkWrite = { table: "deliveryCountChanges", kind: "insert" };
export const APPEND_TIMES: BulkWrite = { table: "responseTimeChanges", kind: "insert" };

/** The most changes of each table that one fold takes. */
export const FOLD_ROWS = 10_000;

export interface Counters {
  changes: string;
  table: string;
  keys: string;
  values: string[];
}

export const COUNTS: Counters = {
  changes: "delivery_count_changes",
  table: "delivery_counts",
  keys: "webhook_id, workspace_id, hour",
  values: ["pending", "succeeded", "failed", "retrying", "undelivered", "attempts_succeeded", "attempts_failed"],
};

export const TIMES: Counters = {
  changes: "response_time_changes",
  table: "response_times",
  keys: "webhook_id, workspace_id, hour, bucket",
  values: ["count"],
};

/** Adds the changes that `source` selects from to the counters. */
export function addChangesSql({ table, keys, values }: Counters, source: string): string {
  const sums = values.map((name) => `sum(${name})`).join(", ");
  const additions = values.map((name) => `${name} = ${table}.${name} + excluded.${name}`).join(", ");
  return `insert into ${table} (${keys}, ${values.join(", ")}) select ${keys}, ${sums} from ${source} group by ${keys}
    on conflict (${keys}) do update set ${additions}`;
}
