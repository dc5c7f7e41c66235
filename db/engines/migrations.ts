import { readMigrationFiles } from "drizzle-orm/migrator";
import { DatabaseRefusal } from "../errors";

/** How many migrations a database lacks, given how many it has had. */
export function missingMigrations(migrationsFolder: string, applied: number): number {
  const known = readMigrationFiles({ migrationsFolder }).length;
  if (applied > known) {
    throw new DatabaseRefusal(
      "This database was written by a newer version of Hookline, and was left untouched. " +
        "Run that version, or restore a backup from before the upgrade.",
    );
  }
  return known - applied;
}
