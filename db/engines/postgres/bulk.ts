import type { BulkWrite } from "../../engine";
import { postgresTables } from "../../schema";
import { driverValue, namesOf, planBulkWrite, type PlannedColumn } from "../bulk-plan";
import { binaryArray } from "./binary-array";
import type { Queryable } from "./connection";

/** The most text in one statement. Encoding it is one step of the main thread, and others go on between two. */
const STATEMENT_LENGTH = 1024 * 1024;

interface BulkStatement {
  sql: string;
  columns: PlannedColumn[];
}

const statements = new WeakMap<BulkWrite, BulkStatement>();

function typeOf({ column }: PlannedColumn): string {
  return column.getSQLType().split(" COLLATE")[0] as string;
}

function statementFor(write: BulkWrite): BulkStatement {
  const known = statements.get(write);
  if (known) return known;
  const { table, keys, values, onConflict } = planBulkWrite(postgresTables, write);
  const columns = [...values, ...keys];
  const arrays = columns.map((column, index) => `$${index + 1}::${typeOf(column)}[]`);
  const given = `unnest(${arrays.join(", ")}) as given(${namesOf(columns)})`;
  const sql =
    write.kind === "update"
      ? `update ${table} set ${values.map(({ name }) => `${name} = given.${name}`).join(", ")} from ${given}
         where ${keys.map(({ name }) => `${table}.${name} = given.${name}`).join(" and ")}`
      : `insert into ${table} (${namesOf(columns)}) select * from ${given} ${onConflict}`;
  statements.set(write, { sql, columns });
  return { sql, columns };
}

/** Writes rows with one array for each column, so that a statement's text does not depend on their number. */
export async function writeInBulk(client: Queryable, write: BulkWrite, rows: readonly object[]): Promise<void> {
  const { sql, columns } = statementFor(write);
  const types = columns.map(typeOf);
  for (let next = 0; next < rows.length;) {
    const arrays = columns.map((): unknown[] => []);
    for (let length = 0; next < rows.length && length < STATEMENT_LENGTH; next++) {
      for (const [index, column] of columns.entries()) {
        const value = driverValue(column, rows[next] as object) ?? null;
        if (typeof value === "string") length += value.length;
        arrays[index]?.push(value);
      }
    }
    const values = arrays.map((array, index) => binaryArray(types[index] as string, array));
    await client.query(sql, values);
  }
}
