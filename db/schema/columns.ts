import * as pg from "drizzle-orm/pg-core";
import * as sqlite from "drizzle-orm/sqlite-core";

export const postgresColumns = {
  table: pg.pgTable,
  index: pg.index,
  uniqueIndex: pg.uniqueIndex,
  primaryKey: pg.primaryKey,
  boolean: pg.boolean,
  integer: pg.integer,
  real: pg.doublePrecision,
  text: pg.text,
  /** Milliseconds since 1970, or a count that may outgrow 32 bits. */
  int64: (name: string) => pg.bigint(name, { mode: "number" }),
  /** Text that is indexed. It sorts by bytes, as in SQLite, whatever the database's locale. */
  key: pg.customType<{ data: string }>({ dataType: () => 'text COLLATE "C"' }),
  /** Kept as text: `jsonb` reorders keys and refuses `\u0000`. */
  json: pg.customType<{ data: unknown; driverData: string }>({
    dataType: () => "text",
    toDriver: (value) => JSON.stringify(value),
    fromDriver: (text): unknown => JSON.parse(text),
  }),
};

/** What a table is built from. Both engines go by PostgreSQL's types, so that tables and queries are written once. */
export type Columns = typeof postgresColumns;

export const sqliteColumns = {
  table: sqlite.sqliteTable,
  index: sqlite.index,
  uniqueIndex: sqlite.uniqueIndex,
  primaryKey: sqlite.primaryKey,
  boolean: (name: string) => sqlite.integer(name, { mode: "boolean" }),
  integer: sqlite.integer,
  real: sqlite.real,
  text: sqlite.text,
  int64: sqlite.integer,
  key: sqlite.text,
  json: (name: string) => sqlite.text(name, { mode: "json" }),
} satisfies Record<keyof Columns, unknown> as unknown as Columns;
