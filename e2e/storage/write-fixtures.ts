// Fills an installation on each database through the built server, and keeps it as this version's fixture.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { JOURNAL, statementsOf } from "@/db/engines/migrations";
import { VERSION } from "@/lib/contracts/version";
import { type Engine, engines } from "@/testing/engines";
import { startReceiver } from "@/testing/receiver";
import { type AnyRow, queryRows, tableNames } from "@/testing/rows";
import { startServer } from "@/testing/server";
import { fingerprintOf, FIXTURES, type FixtureNotes, migrationsOf } from "./fixture-files";
import { type Keepsakes, OWNER_ENV, populate } from "./populate";

const MASTER_KEY = "the master key of a test fixture, and of nothing else";

function literal(value: unknown): string {
  return typeof value === "string" ? `'${value.replaceAll("'", "''")}'` : String(value);
}

function insertOf(table: string, row: AnyRow): string {
  const columns = Object.keys(row).map((name) => `"${name}"`);
  return `insert into "${table}" (${columns.join(", ")}) values (${Object.values(row).map(literal).join(", ")})`;
}

async function fill(engine: Engine): Promise<{ keepsakes: Keepsakes; tables: [string, AnyRow[]][] }> {
  const receiver = await startReceiver();
  const server = await startServer({ engine, env: { ...OWNER_ENV, HOOKLINE_SECRET: MASTER_KEY } });
  try {
    const keepsakes = await populate(server, receiver);
    // Whoever opens the fixture must not send to this receiver's port, which by then may be anybody's.
    for (const { id } of (await server.api("GET", "/webhooks?workspace=acme")).body.data) {
      await server.api("PATCH", `/webhooks/${id}`, { active: false });
    }
    await server.stop();
    const tables: [string, AnyRow[]][] = [];
    for (const table of await tableNames(server.env)) {
      if (table !== JOURNAL) tables.push([table, await queryRows(server.env, `select * from "${table}"`)]);
    }
    return { keepsakes, tables };
  } finally {
    await Promise.all([server.kill(), receiver.close()]);
  }
}

const folder = join(FIXTURES, VERSION);
mkdirSync(folder, { recursive: true });
for (const engine of engines) {
  const { keepsakes, tables } = await fill(engine);
  const migrations = migrationsOf(engine);
  const statements = [
    ...(engine === "sqlite" ? ["pragma auto_vacuum = incremental"] : []),
    "begin",
    ...statementsOf(migrations).map((statement) => statement.trim().replace(/;$/, "")),
    ...tables.flatMap(([table, rows]) => rows.map((row) => insertOf(table, row))),
    "commit",
  ];
  writeFileSync(join(folder, `${engine}.sql`), `-- Written by npm run db:fixtures.\n${statements.join(";\n")};\n`);

  const notes: FixtureNotes = {
    masterKey: MASTER_KEY,
    migrations: migrations.map(fingerprintOf),
    rowCounts: Object.fromEntries(tables.map(([table, rows]) => [table, rows.length])),
    keepsakes,
  };
  const filepath = join(folder, `${engine}.json`);
  writeFileSync(filepath, await format(JSON.stringify(notes), { ...(await resolveConfig(filepath)), filepath }));
  console.log(`Wrote the ${engine} fixture in ${folder}`);
}
