import type { Env } from "./hookline-process";
import { queryRows } from "./rows";

const FAILED_ONCE = "status = 'pending' and attempt_count > 0";
/** For each counter of deliveries, the rows that it stands for. */
const COUNTED: Record<string, string> = {
  pending: "status = 'pending'",
  succeeded: "status = 'succeeded'",
  failed: "status = 'failed'",
  retrying: FAILED_ONCE,
  undelivered: `${FAILED_ONCE} or status = 'failed' and erased_at is null and (schedule_used > 0 or cancelled_at is not null)`,
};
const ATTEMPTS_COUNTED: Record<string, string> = {
  attempts_succeeded: "error_code is null",
  attempts_failed: "error_code is not null",
};

/**
 * Where the counters of a webhook, a workspace or the installation differ from the rows that they count. Attempts stay
 * counted when their rows are removed, so compare those only when nothing has been.
 */
export async function counterErrors(env: Env, { withAttempts = false } = {}): Promise<object[]> {
  const counters = "(select * from delivery_counts union all select * from delivery_count_changes) as counters";
  const levels = "(select 1 as level union all select 2 union all select 3) as levels";
  const owner = `case level when 1 then d.webhook_id when 2 then '' else '*' end,
    case level when 3 then '*' else d.workspace_id end`;
  const differences = (counted: Record<string, string>, rows: string): string[] =>
    Object.entries(counted).flatMap(([name, condition]) => [
      `select '${name}' as counter, webhook_id, workspace_id, ${name} as excess from ${counters}`,
      `select '${name}', ${owner}, -1 from ${rows} cross join ${levels} where ${condition}`,
    ]);
  const all = [
    ...differences(COUNTED, "deliveries d"),
    ...differences(withAttempts ? ATTEMPTS_COUNTED : {}, "attempts a join deliveries d on d.id = a.delivery_id"),
  ];
  return queryRows(
    env,
    `select counter, webhook_id, workspace_id, sum(excess) as excess from (${all.join(" union all ")}) as compared
     group by counter, webhook_id, workspace_id having sum(excess) <> 0`,
  );
}
