import type { Database } from "better-sqlite3";
import type { BulkWrite, Engine, EngineStatements } from "../../engine";
import { addChangesSql, APPEND_COUNTS, APPEND_TIMES, COUNTS, FOLD_ROWS, TIMES } from "../counter-sql";
import { prepareBulkWrite } from "./bulk";

const KEYS = ["webhookId", "workspaceId", "slot"];
const ADD_COUNTS: BulkWrite = { table: "deliveryCounts", kind: "add", keys: KEYS };
const ADD_TIMES: BulkWrite = { table: "responseTimes", kind: "add", keys: [...KEYS, "bucket"] };
/** So many counters are changed in place. More would lie on too many pages, and are appended. */
const FEW_ROWS = 16;

export function prepareCounters(
  connection: Database,
  transaction: Engine["transaction"],
): Pick<EngineStatements, "addToCounters" | "foldCounters"> {
  function adder(inPlace: BulkWrite, appending: BulkWrite): (rows: readonly object[]) => void {
    const [add, append] = [prepareBulkWrite(connection, inPlace), prepareBulkWrite(connection, appending)];
    return (rows) => (rows.length <= FEW_ROWS ? add(rows) : append(rows));
  }
  const [addCounts, addTimes] = [adder(ADD_COUNTS, APPEND_COUNTS), adder(ADD_TIMES, APPEND_TIMES)];

  const steps = [COUNTS, TIMES].flatMap((counters) => {
    const oldest = `${counters.changes} where rowid < (select min(rowid) from ${counters.changes}) + ${FOLD_ROWS}`;
    return [addChangesSql(counters, oldest), `delete from ${oldest}`].map((text) => connection.prepare(text));
  });
  const anyChange = connection.prepare(`select 1 from ${COUNTS.changes} union all select 1 from ${TIMES.changes}`);
  const hasChanges = (): boolean => anyChange.get() !== undefined;
  async function fold(): Promise<boolean> {
    for (const step of steps) step.run();
    return hasChanges();
  }

  return {
    async addToCounters(counts, times) {
      addCounts(counts);
      addTimes(times);
    },
    foldCounters: async () => hasChanges() && (connection.inTransaction ? fold() : transaction(fold)),
  };
}
