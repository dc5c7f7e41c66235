import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Svix, Webhook } from "svix";
import { expect, it } from "vitest";
import { runCli } from "@/testing/cli";
import { createPostgresDatabase } from "@/testing/postgres";
import { startReceiver } from "@/testing/receiver";
import { closedAfterTest } from "@/testing/sending";
import { runToEnd, stageOf } from "@/testing/stage";
import { temporaryFolder } from "@/testing/temporary-folder";

it("what Svix's API saves outlasts a crash, a new master key, a backup and a copy", async (test) => {
  const server = await stageOf(test).server({});
  const receiver = await closedAfterTest(startReceiver());
  const svix = new Svix(server.apiKey, { serverUrl: `${server.url}/svix` });
  const cli = async (...args: string[]) => JSON.parse((await runCli(server, [...args, "--json"])).stdout);

  const create = () =>
    svix.application.create({ name: "A", uid: "acme", metadata: { a: "b" } }, { idempotencyKey: "k" });
  await create();
  await svix.eventType.create({ name: "a", description: "", archived: true, schemas: { 1: { type: "object" } } });
  const { id } = await svix.endpoint.create("acme", { url: receiver.url });
  await cli("webhooks", "update", id, "--uid", "main", "--channels", "eu,us", "--metadata", "team=blue");
  const own = ["events", "publish", "--workspace", "acme", "--type", "a", "--data", "1"];
  expect((await cli(...own, "--channels", "asia", "--uid", "own")).delivery_count).toBe(0);
  const raw = { payload: {}, transformationsParams: { rawPayload: "raw text" } };
  await svix.message.create("acme", { ...raw, eventType: "a", eventId: "e", channels: ["eu"] });
  const readAll = () =>
    Promise.all([
      create(),
      svix.eventType.get("a"),
      svix.endpoint.get("acme", "main"),
      svix.endpoint.getSecret("acme", "main"),
      svix.message.list("acme"),
    ]);
  const before = await readAll();
  expect(before[2]).toMatchObject({ channels: ["eu", "us"], metadata: { team: "blue" } });
  await server.kill();

  const dataDir = server.env.HOOKLINE_DATA_DIR;
  const restored = { ...server.env, HOOKLINE_DATA_DIR: join(temporaryFolder("svix"), "restored") };
  const DATABASE_URL = await createPostgresDatabase();
  mkdirSync(restored.HOOKLINE_DATA_DIR);
  expect((await runToEnd(["db", "rotate-key"], server.env)).code).toBe(0);
  expect((await runToEnd(["db", "backup", join(restored.HOOKLINE_DATA_DIR, "hookline.db")], server.env)).code).toBe(0);
  copyFileSync(join(dataDir, "master.key"), join(restored.HOOKLINE_DATA_DIR, "master.key"));
  expect((await runToEnd(["db", "copy", "--to", DATABASE_URL], restored)).code).toBe(0);
  await server.restart({ DATABASE_URL, HOOKLINE_SECRET: readFileSync(join(dataDir, "master.key"), "utf8") });

  expect(await readAll()).toEqual(before);
  const received = receiver.requests.length;
  await svix.messageAttempt.resend("acme", "e", "main");
  const { text, headers } = (await receiver.waitFor(received + 1))[received];
  const signedAt = new Date(Number(headers["svix-timestamp"]) * 1000);
  expect([text, headers["svix-signature"]]).toEqual([
    "raw text",
    new Webhook(before[3].key).sign(headers["svix-id"], signedAt, text),
  ]);
});
