import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { createPostgresDatabase } from "@/testing/postgres";
import { allRows, countRows } from "@/testing/rows";
import { runToEnd, stageOf } from "@/testing/stage";
import { expectIntact } from "./intact";
import { OWNER_ENV, populate } from "./populate";

it("moves an installation to PostgreSQL, where its secrets, keys, passwords and retries go on working", async (test) => {
  const stage = stageOf(test);
  const receiver = await stage.receiver();
  const source = await stage.server({ env: OWNER_ENV });
  const kept = await populate(source, receiver);
  const target = { DATABASE_URL: await createPostgresDatabase() };
  const copy = () => runToEnd(["db", "copy", "--to", target.DATABASE_URL], source.env);

  expect(await copy()).toEqual({ code: 1, output: expect.stringContaining("Another Hookline process is serving") });
  await source.stop();
  const { code, output } = await copy();

  expect(code).toBe(0);
  const keyFile = `${source.env.HOOKLINE_DATA_DIR}/master.key`;
  const masterKey = readFileSync(keyFile, "utf8");
  expect(output).toMatch(/^webhooks +5 rows$/m);
  expect(output).toMatch(new RegExp(`HOOKLINE_SECRET .*${keyFile}`));
  expect(output).not.toContain(masterKey.trim());
  const [before, after] = [await allRows(source.env), await allRows(target)];
  expect({ ...after, hookline_migrations: [] }).toEqual({ ...before, hookline_migrations: [] });

  expect(await copy()).toEqual({ code: 1, output: expect.stringContaining("The target has data") });
  await expectIntact(await stage.server({ env: { ...target, HOOKLINE_SECRET: masterKey } }), receiver, kept);
  expect(await countRows(target, "deliveries where status = 'succeeded'")).toBe(3);
});
