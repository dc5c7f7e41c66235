import type { Database } from "better-sqlite3";
import { getTableName } from "drizzle-orm";
import type { BulkWrite } from "../../engine";
import { type Row, sqliteTables, type TableName } from "../../schema";
import { columnsOf, driverValue, namesOf, planBulkWrite, type PlannedColumn } from "../bulk-plan";

const ROWS_PER_INSERT = 16;

export type BulkWriter = (rows: readonly object[]) => void;

// `or fail` spares SQLite a journal for undoing the one statement. A failure rolls the whole transaction back.
export function prepareBulkWrite(connection: Database, write: BulkWrite): BulkWriter {
  const { table, keys, values, onConflict } = planBulkWrite(sqliteTables, write);
  const columns = [...values, ...keys];
  const equalities = (some: PlannedColumn[]): string[] => some.map(({ name }) => `${name} = ?`);
  const insert = (rows: number): string => {
    const placeholders = Array<string>(rows).fill(`(${columns.map(() => "?").join(", ")})`);
    return `insert or fail into ${table} (${namesOf(columns)}) values ${placeholders.join(", ")} ${onConflict}`;
  };
  const update = `update or fail ${table} set ${equalities(values).join(", ")} where ${equalities(keys).join(" and ")}`;
  const one = connection.prepare(write.kind === "update" ? update : insert(1));
  const many = write.kind === "update" ? null : connection.prepare(insert(ROWS_PER_INSERT));

  return (rows) => {
    for (let next = 0; next < rows.length;) {
      const statement = many && rows.length - next >= ROWS_PER_INSERT ? many : one;
      const end = next + (statement === one ? 1 : ROWS_PER_INSERT);
      const parameters: unknown[] = [];
      for (; next < end; next++)
        for (const column of columns) parameters.push(driverValue(column, rows[next] as object));
      statement.run(...parameters);
    }
  };
}

/** Reads whole rows by their keys. better-sqlite3 takes longer to make an object than to find a row, so this takes arrays. */
export function prepareRowsOf<Name extends TableName>(
  connection: Database,
  table: Name,
  key: string,
): (keys: readonly string[]) => Row<Name>[] {
  const columns = columnsOf(sqliteTables, table);
  const from = `${getTableName(sqliteTables[table])} where ${key} in (select value from json_each(?))`;
  const select = connection.prepare<[string], unknown[]>(`select ${namesOf(columns)} from ${from}`).raw();
  // Every copy of it has one shape, which keeps the code that uses the rows fast.
  const blank: Record<string, unknown> = Object.fromEntries(columns.map(({ field }) => [field, null]));
  return (keys) =>
    select.all(JSON.stringify(keys)).map((values) => {
      const row = { ...blank };
      columns.forEach(({ field, column, needsMapping }, index) => {
        const value = values[index];
        if (value !== null) row[field] = needsMapping ? column.mapFromDriverValue(value) : value;
      });
      return row as Row<Name>;
    });
}
