import { type Columns, postgresColumns, sqliteColumns } from "./columns";
import { accessTables } from "./tables/access";
import { historyTables } from "./tables/history";
import { pullTables } from "./tables/pull";
import { sendingTables } from "./tables/sending";
import { setupTables } from "./tables/setup";

function defineTables(columns: Columns) {
  return {
    ...setupTables(columns),
    ...accessTables(columns),
    ...sendingTables(columns),
    ...historyTables(columns),
    ...pullTables(columns),
  };
}

export type Tables = ReturnType<typeof defineTables>;
export type TableName = keyof Tables;
export type Row<Name extends TableName> = Tables[Name]["$inferSelect"];

export const postgresTables: Tables = defineTables(postgresColumns);
export const sqliteTables: Tables = defineTables(sqliteColumns);
