import pg from "pg";
import { DatabaseRefusal } from "../../errors";
import { JOURNAL, missingMigrations, READ_JOURNAL, statementsOf } from "../migrations";
import { MIGRATION_LOCK } from "./statements";

const OLDEST_VERSION = 150_000;
const DUPLICATE_TABLE = "42P07";

// A migration may take longer than the server allows other work. A transaction's lock, unlike a session's, also
// works through a connection pooler.
const BEGIN = `
  begin isolation level read committed;
  set local statement_timeout = 0; set local lock_timeout = 0; set local idle_in_transaction_session_timeout = 0;
  select pg_advisory_xact_lock(${MIGRATION_LOCK})`;

async function checkServer(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ version: number; encoding: string }>(
    "select current_setting('server_version_num')::int as version, current_setting('server_encoding') as encoding",
  );
  if ((rows[0]?.version ?? 0) < OLDEST_VERSION) throw new DatabaseRefusal("Hookline needs PostgreSQL 15 or later.");
  if (rows[0]?.encoding !== "UTF8") {
    throw new DatabaseRefusal(`The database's encoding is ${rows[0]?.encoding}. Create it with ENCODING 'UTF8'.`);
  }
}

async function readJournal(client: pg.Client): Promise<number[]> {
  const found = await client.query("select from pg_tables where schemaname = current_schema and tablename = $1", [
    JOURNAL,
  ]);
  if (found.rowCount === 0) return [];
  const { rows } = await client.query<{ generated_at: string }>(READ_JOURNAL);
  return rows.map((row) => Number(row.generated_at));
}

async function applyMissing(client: pg.Client, migrationsFolder: string): Promise<void> {
  const journal = await readJournal(client);
  const missing = missingMigrations(migrationsFolder, journal);
  if (missing.length === 0) return;
  try {
    for (const statement of statementsOf(missing)) await client.query(statement);
  } catch (error) {
    const { code, message } = error as pg.DatabaseError;
    if (code !== DUPLICATE_TABLE || journal.length > 0) throw error;
    throw new DatabaseRefusal(`This database has another program's tables (${message}). Give Hookline an empty one.`);
  }
}

/** Applies all missing migrations, or none. `andThen` shares their transaction, and its failure undoes them. */
export async function migratePostgres(
  config: pg.ClientConfig,
  migrationsFolder: string,
  andThen?: (client: pg.Client) => Promise<void>,
): Promise<void> {
  const client = new pg.Client({ ...config, query_timeout: 0 });
  // A lost connection also fails the query that was using it.
  client.on("error", () => {});
  try {
    await client.connect();
    await checkServer(client);
    await client.query(BEGIN);
    await applyMissing(client, migrationsFolder);
    await andThen?.(client);
    await client.query("commit");
  } finally {
    await client.end();
  }
}
