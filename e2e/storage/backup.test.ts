import { copyFileSync, statSync } from "node:fs";
import { expect, it } from "vitest";
import { countRows, queryRows, sqliteFileOf } from "@/testing/rows";
import { runToEnd, stageOf } from "@/testing/stage";
import { temporaryFolder } from "@/testing/temporary-folder";
import { expectIntact } from "./intact";
import { OWNER_ENV, populate } from "./populate";

const BATCH = { events: Array(25).fill({ type: "busy", data: "x".repeat(200) }) };

it("backs up while events are being published, to a file that restores the installation", async (test) => {
  const stage = stageOf(test);
  const receiver = await stage.receiver();
  const server = await stage.server({ env: OWNER_ENV });
  const kept = await populate(server, receiver);
  const publish = async () => expect((await server.api("POST", "/events/batch", BATCH)).status).toBe(202);
  await publish();

  let backup;
  void runToEnd(["db", "backup"], server.env).then((result) => (backup = result));
  while (!backup) await publish();
  await server.kill();

  expect(backup).toEqual({ code: 0, output: expect.stringContaining("master.key") });
  const file = /Backed up to (\S+)/.exec(backup.output)[1];
  expect(statSync(file).mode & 0o777).toBe(0o600);
  const env = { HOOKLINE_DATA_DIR: temporaryFolder("restored") };
  copyFileSync(file, sqliteFileOf(env));
  copyFileSync(`${server.env.HOOKLINE_DATA_DIR}/master.key`, `${env.HOOKLINE_DATA_DIR}/master.key`);

  expect(await queryRows(env, "pragma integrity_check")).toEqual([{ integrity_check: "ok" }]);
  expect(await queryRows(env, "pragma auto_vacuum")).toEqual([{ auto_vacuum: 2 }]);
  const batches = (await countRows(env, "events where type = 'busy'")) / BATCH.events.length;
  expect(batches).toBe(Math.max(Math.floor(batches), 1));
  await expectIntact(await stage.server({ env }), receiver, kept);
});
