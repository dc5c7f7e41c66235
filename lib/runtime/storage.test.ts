import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { becomeSoleServer } from "@/db/engines/sqlite/sole-server";
import { databaseEnv, engines } from "@/testing/engines";
import { freePort } from "@/testing/free-port";
import { runSql, sqliteFileOf } from "@/testing/rows";
import { readConfig } from "./config";
import { openStorage } from "./storage";

const OTHER_KEY = "o".repeat(32);

async function openAndClose(env, exclusive = true) {
  const storage = await openStorage(readConfig(env), { exclusive });
  await storage.close();
  return storage.keyring.check();
}

it.each(engines)("refuses the wrong HOOKLINE_SECRET on %s, and still opens with the right one", async (engine) => {
  const env = { ...(await databaseEnv(engine)), HOOKLINE_SECRET: "r".repeat(32) };
  const check = await openAndClose(env);
  await expect(openAndClose({ ...env, HOOKLINE_SECRET: OTHER_KEY })).rejects.toThrow(
    "HOOKLINE_SECRET is the wrong master key",
  );
  expect(await openAndClose(env)).toBe(check);
});

describe("the generated master key", () => {
  async function installed() {
    const env = await databaseEnv("sqlite");
    return { env, check: await openAndClose(env), file: `${env.HOOKLINE_DATA_DIR}/master.key` };
  }

  it("is for its owner's eyes, like the database, and can move into HOOKLINE_SECRET", async () => {
    const { env, check, file } = await installed();
    expect([file, sqliteFileOf(env)].map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o600]);
    expect(await openAndClose({ ...env, HOOKLINE_SECRET: readFileSync(file, "utf8") })).toBe(check);
  });

  it("is not replaced when it is missing", async () => {
    const { env, file } = await installed();
    rmSync(file);
    await expect(openAndClose(env)).rejects.toThrow(`The master key of this database is missing. Restore ${file}`);
    expect(existsSync(file)).toBe(false);
  });

  it("is named when it is wrong, and when HOOKLINE_SECRET hides it", async () => {
    const { env, file } = await installed();
    await expect(openAndClose({ ...env, HOOKLINE_SECRET: OTHER_KEY })).rejects.toThrow(`Unset it to use ${file}.`);
    writeFileSync(file, OTHER_KEY);
    await expect(openAndClose(env)).rejects.toThrow(`${file} is the wrong master key`);
  });

  it("is never taken from an empty file", async () => {
    const env = await databaseEnv("sqlite");
    writeFileSync(`${env.HOOKLINE_DATA_DIR}/master.key`, "\n");
    await expect(openAndClose(env)).rejects.toThrow("holds no master key");
  });
});

it("lets a command work beside a server, but not migrate the database under it", async () => {
  const env = await databaseEnv("sqlite");
  const check = await openAndClose(env);
  onTestFinished(becomeSoleServer(sqliteFileOf(env)));

  expect(await openAndClose(env, false)).toBe(check);
  await runSql(env, "delete from hookline_migrations");
  await expect(openAndClose(env, false)).rejects.toThrow("Another Hookline process is serving");
});

it("names the variable of a database that cannot be opened, and not its password", async () => {
  const env = await databaseEnv("sqlite");
  writeFileSync(sqliteFileOf(env), "This is a letter, and no database.".repeat(50));
  await expect(openAndClose(env)).rejects.toThrow(/HOOKLINE_DATA_DIR .* cannot be opened: file is not a database/);

  const port = await freePort();
  const away = { DATABASE_URL: `postgres://ann:hunter2@127.0.0.1:${port}/x`, HOOKLINE_SECRET: OTHER_KEY };
  await expect(openAndClose(away)).rejects.toMatchObject({
    message: `The database in DATABASE_URL cannot be opened: connect ECONNREFUSED 127.0.0.1:${port}.`,
  });
});
