import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { readConfig } from "@/lib/runtime/config";
import { migrationsRoot } from "@/lib/runtime/package-root";
import { databaseEnv, engines } from "@/testing/engines";
import { allRows, queryRows, runSql, sqliteFileOf, tableNames } from "@/testing/rows";
import { temporaryFolder } from "@/testing/temporary-folder";
import { openDatabase } from "../database";

const FAMILY = `
  create table parents (id integer primary key, name text);
  create table children (id integer primary key, parent_id integer references parents (id) on delete cascade);
  insert into parents values (1, 'one');
  insert into children values (10, 1);`;

// As drizzle-kit changes a column on SQLite.
const REBUILD_PARENTS = `
  PRAGMA foreign_keys=OFF;--> statement-breakpoint
  CREATE TABLE __new_parents (id integer primary key, name text not null);--> statement-breakpoint
  INSERT INTO __new_parents SELECT id, name FROM parents;--> statement-breakpoint
  DROP TABLE parents;--> statement-breakpoint
  ALTER TABLE __new_parents RENAME TO parents;--> statement-breakpoint
  PRAGMA foreign_keys=ON;`;

/** Opens and closes the database as a version with these migrations after the real ones. */
async function runVersion(env, ...later: string[]) {
  const { database } = readConfig(env);
  const root = temporaryFolder("migrations");
  const folder = `${root}/${database.engine}`;
  cpSync(`${migrationsRoot()}/${database.engine}`, folder, { recursive: true });
  const journal = JSON.parse(readFileSync(`${folder}/meta/_journal.json`, "utf8"));
  for (const [index, sql] of later.entries()) {
    journal.entries.push({ tag: `later_${index}`, when: journal.entries.at(-1).when + 1, breakpoints: true });
    writeFileSync(`${folder}/later_${index}.sql`, sql);
  }
  writeFileSync(`${folder}/meta/_journal.json`, JSON.stringify(journal));
  await (await openDatabase(database, root)).close();
}

async function withFamily(engine) {
  const env = await databaseEnv(engine);
  await runVersion(env, FAMILY);
  return { env, before: await allRows(env) };
}

describe.each(engines)("migrating on %s", (engine) => {
  it("applies what is missing, once", async () => {
    const { env } = await withFamily(engine);
    for (let start = 0; start < 2; start++) await runVersion(env, FAMILY, "update parents set name = name || '!'");
    expect(await queryRows(env, "select name from parents")).toEqual([{ name: "one!" }]);
  });

  it("undoes all of an upgrade whose last migration fails", async () => {
    const { env, before } = await withFamily(engine);
    await expect(runVersion(env, FAMILY, "drop table children", "drop table nowhere")).rejects.toThrow("nowhere");
    expect(await allRows(env)).toEqual(before);
  });

  it("refuses a newer version's database, untouched", async () => {
    const { env, before } = await withFamily(engine);
    const files = () =>
      readdirSync(env.HOOKLINE_DATA_DIR).map((name) => readFileSync(`${env.HOOKLINE_DATA_DIR}/${name}`, "base64"));
    const filesBefore = files();
    await expect(runVersion(env)).rejects.toThrow("written by a newer version");
    expect(files()).toEqual(filesBefore);
    expect(await allRows(env)).toEqual(before);
  });

  it("refuses a database that has had as many migrations, but others", async () => {
    const { env } = await withFamily(engine);
    await runSql(env, "update hookline_migrations set generated_at = generated_at + 1000");
    await expect(runVersion(env, FAMILY)).rejects.toThrow("written by a different version");
  });
});

describe("on SQLite", () => {
  const backupOf = (env, before) => `${sqliteFileOf(env)}.before-migration-${before.hookline_migrations.length}`;

  it("backs up first, and keeps the children of a table that it rebuilds", async () => {
    const { env, before } = await withFamily("sqlite");
    expect(readdirSync(env.HOOKLINE_DATA_DIR)).toEqual(["hookline.db"]);
    await runVersion(env, FAMILY, REBUILD_PARENTS);

    expect(await queryRows(env, "select * from children")).toEqual([{ id: 10, parent_id: 1 }]);
    await expect(runSql(env, "insert into parents values (2, null)")).rejects.toThrow("NOT NULL");
    const restored = await databaseEnv("sqlite");
    cpSync(backupOf(env, before), sqliteFileOf(restored));
    await runVersion(restored, FAMILY);
    expect(await allRows(restored)).toEqual(before);
  });

  it("undoes a migration that breaks a reference", async () => {
    const { env, before } = await withFamily("sqlite");
    await expect(runVersion(env, FAMILY, "delete from parents")).rejects.toThrow("break a reference in children");
    expect(await allRows(env)).toEqual(before);
  });

  it("does not migrate without the backup", async () => {
    const { env, before } = await withFamily("sqlite");
    mkdirSync(backupOf(env, before));
    await expect(runVersion(env, FAMILY, REBUILD_PARENTS)).rejects.toThrow("the database was not upgraded");
    expect(await allRows(env)).toEqual(before);
    expect(existsSync(`${backupOf(env, before)}.partial`)).toBe(false);
  });
});

describe("on PostgreSQL", () => {
  it("leaves another program's database alone", async () => {
    const env = await databaseEnv("postgres");
    await runSql(env, "create table users (id integer)");
    await expect(runVersion(env)).rejects.toThrow("another program's tables");
    expect(await tableNames(env)).toEqual(["users"]);
  });

  it("needs no more rights than one schema of its own", async () => {
    const env = await databaseEnv("postgres");
    const url = new URL(env.DATABASE_URL);
    const role = (url.username = url.pathname.slice(1));
    await runSql(env, `create role ${role} login; create schema authorization ${role}`);
    const limited = { ...env, DATABASE_URL: url.href };
    for (let start = 0; start < 2; start++) await runVersion(limited);
    expect(await tableNames(limited)).toContain("deliveries");
    expect(await tableNames(env)).toEqual([]);
  });
});
