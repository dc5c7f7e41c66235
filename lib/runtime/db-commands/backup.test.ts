import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, it } from "vitest";
import { databaseEnv } from "@/testing/engines";
import { openHookline } from "@/testing/hookline";
import { allRows, runSql, sqliteFileOf } from "@/testing/rows";
import { temporaryFolder } from "@/testing/temporary-folder";
import { readConfig } from "../config";
import { backUp } from "./backup";

it("writes to a folder or to a new file, whatever its name, and leaves nothing else", async () => {
  const config = readConfig((await openHookline()).env);
  const folder = temporaryFolder();
  expect(dirname(backUp(config, folder).file)).toBe(folder);
  expect(dirname(backUp(config, `${folder}/new/`).file)).toBe(`${folder}/new`);
  backUp(config, `${folder}/Ann's "copy" é.db`);
  expect(readdirSync(folder).sort()).toEqual([`Ann's "copy" é.db`, expect.stringMatching(/^hookline-.*Z\.db$/), "new"]);
});

it("overwrites nothing, least of all the database or its key", async () => {
  const { env } = await openHookline();
  for (const file of [sqliteFileOf(env), `${env.HOOKLINE_DATA_DIR}/master.key`]) {
    const before = readFileSync(file);
    expect(() => backUp(readConfig(env), file)).toThrow("that file exists");
    expect(readFileSync(file).equals(before)).toBe(true);
  }
});

it("backs up another version's database without migrating it", async () => {
  const { env, close } = await openHookline();
  await close();
  await runSql(env, "delete from hookline_migrations");
  const copy = await databaseEnv("sqlite");
  backUp(readConfig(env), sqliteFileOf(copy));
  expect(await allRows(copy)).toEqual({ ...(await allRows(env)), hookline_migrations: [] });
});

it("does not report success where there is no database, or on PostgreSQL", async () => {
  const empty = await databaseEnv("sqlite");
  expect(() => backUp(readConfig(empty))).toThrow("Set HOOKLINE_DATA_DIR");
  const postgres = { DATABASE_URL: "postgres://db.example.com/hookline", HOOKLINE_SECRET: "s".repeat(32) };
  expect(() => backUp(readConfig(postgres))).toThrow(/pg_dump[^]*Keep HOOKLINE_SECRET/);
});
