import { createHash } from "node:crypto";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type MigrationMeta, readMigrationFiles } from "drizzle-orm/migrator";
import { migrationsRoot } from "@/lib/runtime/package-root";
import type { Engine } from "@/testing/engines";
import type { Keepsakes } from "./populate";

/** One folder for each version, with `ENGINE.sql` and `ENGINE.json`. */
export const FIXTURES: string = fileURLToPath(new URL("fixtures", import.meta.url));

export interface FixtureNotes {
  masterKey: string;
  migrations: string[];
  rowCounts: Record<string, number>;
  keepsakes: Keepsakes;
}

export function migrationsOf(engine: Engine): MigrationMeta[] {
  return readMigrationFiles({ migrationsFolder: join(migrationsRoot(), engine) });
}

/** The same whatever line ends a checkout has. */
export function fingerprintOf({ folderMillis, sql }: MigrationMeta): string {
  return `${folderMillis} ${createHash("sha256").update(sql.join().replaceAll("\r", "")).digest("hex")}`;
}
