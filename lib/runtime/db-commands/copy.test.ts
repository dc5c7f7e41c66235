import { expect, it } from "vitest";
import { databaseEnv } from "@/testing/engines";
import { openHookline } from "@/testing/hookline";
import { createPostgresDatabase } from "@/testing/postgres";
import { allRows, countRows, runSql, tableNames } from "@/testing/rows";
import { openScene } from "@/testing/scene";
import { readConfig } from "../config";
import { copyInstallation } from "./copy";

async function prepare(fill = async (_scene) => {}) {
  const scene = await openScene({});
  await scene.subscribe();
  await scene.publish();
  await fill(scene);
  await scene.close();
  const target = { DATABASE_URL: await createPostgresDatabase() };
  const progress = [];
  const copy = (url = target.DATABASE_URL) => copyInstallation(readConfig(scene.env), url, (at) => progress.push(at));
  return { source: scene.env, target, progress, copy };
}

it("copies every table in batches that are bounded by rows and by size", async () => {
  const { source, target, progress, copy } = await prepare(async ({ call, publish }) => {
    for (let index = 0; index < 6; index++) await call("events_publish", { type: "big", data: "x".repeat(1_000_000) });
    await publish(2_500);
  });
  await copy();

  const steps = (table) => progress.filter((at) => at.table === table && !at.checked).map((at) => at.copied);
  expect(steps("deliveries")).toEqual([2_000, 2_507]);
  expect(steps("events")).toEqual([6, 2_006, 2_507]);
  const checked = progress.filter((at) => at.checked).map((at) => at.table);
  expect([...checked, "hookline_migrations"].sort()).toEqual(await tableNames(source));
  expect(await countRows(target, "events where length(data) > 1000000")).toBe(6);
});

it("leaves no table behind when a row is refused, and can be run again", async () => {
  const { source, target, copy } = await prepare();
  await runSql(source, "update deliveries set attempt_count = 'many'");
  await expect(copy()).rejects.toThrow(/table deliveries could not be copied.*\nNothing was copied/);
  expect(await tableNames(target)).toEqual([]);

  await runSql(source, "update deliveries set attempt_count = 0");
  await copy();
  expect(await countRows(target, "deliveries")).toBe(1);
});

it("notices rows that did not arrive", async () => {
  const { target, copy } = await prepare();
  await copy();
  const tables = (await tableNames(target)).filter((table) => table !== "hookline_migrations");
  await runSql(target, `truncate ${tables.join()}; create rule swallow as on insert to events do instead nothing`);

  await expect(copy()).rejects.toThrow("The table events has 1 rows, but 0 arrived.");
  expect(await countRows(target, "webhooks")).toBe(0);
});

it("leaves a target that is in use as it is", async () => {
  const { copy } = await prepare();
  const { env } = await openHookline({ engine: "postgres" });
  const before = await allRows(env);
  await expect(copy(env.DATABASE_URL)).rejects.toThrow("The target has data");
  expect(await allRows(env)).toEqual(before);
});

it("says what is wrong with a source or a target that it cannot use", async () => {
  const { target, copy } = await prepare();
  const copyFrom = (env) => copyInstallation(readConfig(env), target.DATABASE_URL, () => {});
  await expect(copy("mysql://localhost/hookline")).rejects.toThrow("--to must be a URL like postgres://");
  await expect(copy(`${target.DATABASE_URL}_missing`)).rejects.toThrow(/database ".*_missing" does not exist/);
  await expect(copyFrom(await databaseEnv("sqlite"))).rejects.toThrow("There is no database at");
  await expect(copyFrom({ ...target, HOOKLINE_SECRET: "s".repeat(32) })).rejects.toThrow("DATABASE_URL is set");
});
