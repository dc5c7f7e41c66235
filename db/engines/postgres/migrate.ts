import { drizzle } from "drizzle-orm/node-postgres";
import { migrate } from "drizzle-orm/node-postgres/migrator";
import pg from "pg";
import { DatabaseRefusal } from "../../errors";
import { missingMigrations } from "../migrations";
import { MIGRATION_LOCK } from "./statements";

const OLDEST_VERSION = 150_000;
// Drizzle's default table would be shared with any other Drizzle application in the same database.
const JOURNAL = { migrationsSchema: "drizzle", migrationsTable: "hookline_migrations" };
const JOURNAL_TABLE = `${JOURNAL.migrationsSchema}.${JOURNAL.migrationsTable}`;

async function checkServer(pool: pg.Pool): Promise<void> {
  const { rows } = await pool.query<{ version: number; encoding: string }>(
    "select current_setting('server_version_num')::int as version, current_setting('server_encoding') as encoding",
  );
  if ((rows[0]?.version ?? 0) < OLDEST_VERSION) throw new DatabaseRefusal("Hookline needs PostgreSQL 15 or later.");
  if (rows[0]?.encoding !== "UTF8") {
    throw new DatabaseRefusal(`The database's encoding is ${rows[0]?.encoding}. Create it with ENCODING 'UTF8'.`);
  }
}

async function appliedMigrations(pool: pg.Pool): Promise<number> {
  const { rows } = await pool.query<{ journal: string | null }>(`select to_regclass('${JOURNAL_TABLE}') as journal`);
  if (!rows[0]?.journal) return 0;
  return (await pool.query(`select 1 from ${JOURNAL_TABLE}`)).rows.length;
}

export async function migratePostgres(config: pg.PoolConfig, migrationsFolder: string): Promise<void> {
  // A pool of its own, because a migration may take longer than any other query is allowed to.
  const pool = new pg.Pool({ ...config, query_timeout: 0, max: 2 });
  pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  try {
    await checkServer(pool);
    const lockHolder = await pool.connect();
    try {
      // A transaction's lock, unlike a session's, also works through a connection pooler.
      await lockHolder.query(`begin; select pg_advisory_xact_lock(${MIGRATION_LOCK})`);
      if (missingMigrations(migrationsFolder, await appliedMigrations(pool)) > 0) {
        await migrate(drizzle(pool), { migrationsFolder, ...JOURNAL });
      }
    } finally {
      lockHolder.release(true);
    }
  } finally {
    await pool.end();
  }
}
