import { addChangesSql, type Counters, COUNTS, FOLD_ROWS, TIMES } from "../counter-sql";

// On PostgreSQL a writer only appends its changes. If it updated the counters' own rows, every publish of a workspace
// would wait for any transaction that had touched the workspace's total, even one whose process is frozen.

const FOLD_LOCK = "1752133483, 3";

function fold(counters: Counters): string {
  const { changes } = counters;
  return `
    taken_${changes} as (
      delete from ${changes} where ctid = any(array(
        select ctid from ${changes} where (select alone from turn) limit ${FOLD_ROWS} for update skip locked))
      returning *
    ), added_${changes} as (${addChangesSql(counters, `taken_${changes}`)})`;
}

/** One statement, so that a reader sees each change exactly once. It does nothing while another process folds. */
export const FOLD_COUNTERS = `
  with turn as (select pg_try_advisory_xact_lock(${FOLD_LOCK}) as alone), ${fold(COUNTS)}, ${fold(TIMES)}
  select ${FOLD_ROWS} in (
    (select count(*) from taken_delivery_count_changes), (select count(*) from taken_response_time_changes)) as "hasMore"`;
