import { type Column, getTableColumns, getTableName } from "drizzle-orm";
import type { BulkWrite } from "../engine";
import type { TableName, Tables } from "../schema";

export interface PlannedColumn {
  field: string;
  /** Quoted. */
  name: string;
  column: Column;
  /** Booleans and JSON. Text and numbers go to the driver as they are. */
  needsMapping: boolean;
}

export interface BulkPlan {
  table: string;
  keys: PlannedColumn[];
  values: PlannedColumn[];
  /** Follows an insert. */
  onConflict: string;
}

export function columnsOf(tables: Tables, table: TableName): PlannedColumn[] {
  const columns: Record<string, Column> = getTableColumns(tables[table]);
  return Object.entries(columns).map(([field, column]) => ({
    field,
    name: `"${column.name}"`,
    column,
    needsMapping: column.dataType !== "string" && column.dataType !== "number",
  }));
}

export function namesOf(columns: PlannedColumn[]): string {
  return columns.map(({ name }) => name).join(", ");
}

/** A select list that names each column as its field. */
export function selectList(columns: PlannedColumn[]): string {
  return columns.map(({ name, field }) => `${name} as "${field}"`).join(", ");
}

export function planBulkWrite(tables: Tables, write: BulkWrite): BulkPlan {
  const table = getTableName(tables[write.table]);
  const columns = columnsOf(tables, write.table);
  const keys = columns.filter(({ field }) => write.keys?.includes(field));
  const values = columns.filter((column) => write.values?.includes(column.field) ?? !keys.includes(column));
  const sums = values.map(({ name }) => `${name} = ${table}.${name} + excluded.${name}`).join(", ");
  const onConflict = write.kind === "add" ? `on conflict (${namesOf(keys)}) do update set ${sums}` : "";
  return { table, keys, values, onConflict };
}

export function driverValue({ field, column, needsMapping }: PlannedColumn, row: object): unknown {
  const value = (row as Record<string, unknown>)[field];
  return needsMapping && value !== null ? column.mapToDriverValue(value) : value;
}
