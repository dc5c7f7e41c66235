import { renameSync, rmSync, writeFileSync } from "node:fs";
import type { Database } from "better-sqlite3";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { migrate } from "drizzle-orm/better-sqlite3/migrator";
import { DatabaseRefusal } from "../../errors";
import { missingMigrations } from "../migrations";

function appliedMigrations(connection: Database): number {
  if (!connection.prepare("select 1 from sqlite_schema where name = '__drizzle_migrations'").get()) return 0;
  return connection.prepare<[], number>("select count(*) from __drizzle_migrations").pluck().get() ?? 0;
}

/** Writes a consistent copy, which gets its name only once it is whole. Other connections may go on writing. */
export function copySqliteTo(connection: Database, file: string): void {
  const partial = `${file}.partial`;
  try {
    writeFileSync(partial, "", { mode: 0o600 });
    connection.prepare("vacuum into ?").run(partial);
    renameSync(partial, file);
  } finally {
    rmSync(partial, { force: true });
  }
}

export function migrateSqlite(connection: Database, migrationsFolder: string): void {
  const applied = appliedMigrations(connection);
  if (missingMigrations(migrationsFolder, applied) === 0) return;
  // This can be chosen only while the file is empty.
  if (applied === 0) connection.pragma("auto_vacuum = INCREMENTAL");
  else copySqliteTo(connection, `${connection.name}.before-migration-${applied}`);

  // Rebuilding a table with foreign keys on would delete its children, and a transaction cannot switch them off.
  connection.pragma("foreign_keys = OFF");
  migrate(drizzle(connection), { migrationsFolder });
  connection.pragma("foreign_keys = ON");
  if (connection.prepare("pragma foreign_key_check").get()) {
    throw new DatabaseRefusal(`A migration broke a reference. Restore ${connection.name}.before-migration-${applied}.`);
  }
}
