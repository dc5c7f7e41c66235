import { type MigrationMeta, readMigrationFiles } from "drizzle-orm/migrator";
import { DatabaseRefusal } from "../errors";

// Drizzle's own runner is not used: it commits before anything can be checked, and on PostgreSQL it needs a second
// connection and the right to create schemas.

/** One row for each migration that a database has had, named by the time at which it was generated. */
export const JOURNAL = "hookline_migrations";
export const READ_JOURNAL = `select generated_at from ${JOURNAL} order by generated_at`;

/** The migrations that a database lacks, given its journal. */
export function missingMigrations(migrationsFolder: string, journal: readonly number[]): MigrationMeta[] {
  const known = readMigrationFiles({ migrationsFolder });
  const unknownAt = journal.findIndex((generatedAt, index) => known[index]?.folderMillis !== generatedAt);
  if (unknownAt < 0) return known.slice(journal.length);
  throw new DatabaseRefusal(
    `This database was written by ${unknownAt < known.length ? "a different" : "a newer"} version of Hookline, ` +
      "and was left untouched. Run that version, or restore a backup from before the upgrade.",
  );
}

/** What applies them, for either engine. The caller runs it in one transaction. */
export function statementsOf(migrations: readonly MigrationMeta[]): string[] {
  return [
    `create table if not exists ${JOURNAL} (generated_at bigint primary key)`,
    ...migrations.flatMap(({ sql, folderMillis }) => [...sql, `insert into ${JOURNAL} values (${folderMillis})`]),
  ];
}
