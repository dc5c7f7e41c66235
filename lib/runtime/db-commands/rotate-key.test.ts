import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { Webhook } from "standardwebhooks";
import { describe, expect, it } from "vitest";
import { databaseEnv, engines } from "@/testing/engines";
import { openHookline } from "@/testing/hookline";
import { allRows, countRows, runSql } from "@/testing/rows";
import { openScene } from "@/testing/scene";
import { readConfig } from "../config";
import { rotateMasterKey } from "./rotate-key";

const [OLD_KEY, NEW_KEY] = ["o".repeat(32), "n".repeat(32)];

async function stoppedInstallation(options) {
  const scene = await openScene(options);
  const subscriber = await scene.subscribe();
  await scene.publish();
  await scene.close();
  return { env: scene.env, subscriber, keyFile: `${scene.env.HOOKLINE_DATA_DIR}/master.key` };
}

async function expectToSignWith(env, subscriber) {
  const hookline = await openHookline({ env });
  await hookline.step();
  const [{ text, headers }] = subscriber.requests;
  expect(new Webhook(subscriber.webhook.secret).verify(text, headers)).toMatchObject({ data: 0 });
}

describe.each(engines)("rotating HOOKLINE_SECRET on %s", (engine) => {
  it("leaves a database that opens with the new key alone", async () => {
    const { env, subscriber } = await stoppedInstallation({ engine, env: { HOOKLINE_SECRET: OLD_KEY } });
    expect(await rotateMasterKey(readConfig(env), NEW_KEY)).toEqual({ webhooks: 1, files: null });
    await expect(openHookline({ env })).rejects.toThrow("wrong master key");
    await expectToSignWith({ ...env, HOOKLINE_SECRET: NEW_KEY }, subscriber);
  });

  it("changes nothing when it fails half way", async () => {
    const scene = await openScene({ engine, env: { HOOKLINE_SECRET: OLD_KEY } });
    await scene.subscribe();
    const damaged = await scene.subscribe();
    await scene.close();
    await runSql(scene.env, `update webhooks set sealed = sealed || 'AAAA' where id = '${damaged.id}'`);
    const before = await allRows(scene.env);

    await expect(rotateMasterKey(readConfig(scene.env), NEW_KEY)).rejects.toThrow("The rotation failed");
    expect(await allRows(scene.env)).toEqual(before);
  });
});

describe("rotating the key file", () => {
  it("keeps the old key for older backups", async () => {
    const { env, subscriber, keyFile } = await stoppedInstallation({});
    const oldKey = readFileSync(keyFile, "utf8");
    const { files } = await rotateMasterKey(readConfig(env), undefined);
    expect(readFileSync(files.retired, "utf8")).toBe(oldKey);
    expect(readFileSync(keyFile, "utf8")).not.toBe(oldKey);
    await expectToSignWith(env, subscriber);
  });

  it("survives a crash before its commit", async () => {
    const { env, subscriber, keyFile } = await stoppedInstallation({});
    writeFileSync(`${keyFile}.next`, NEW_KEY);
    await expectToSignWith(env, subscriber);
    expect(readFileSync(keyFile, "utf8")).not.toBe(NEW_KEY);
  });

  it("is finished by the next start after a crash that follows its commit", async () => {
    const { env, subscriber, keyFile } = await stoppedInstallation({});
    const oldKey = readFileSync(keyFile, "utf8");
    await rotateMasterKey(readConfig(env), NEW_KEY);
    writeFileSync(`${keyFile}.next`, NEW_KEY);
    writeFileSync(keyFile, oldKey);
    await expectToSignWith(env, subscriber);
    expect(readFileSync(keyFile, "utf8")).toBe(NEW_KEY);
  });

  it("is refused while a server runs, and where there is no database", async () => {
    const { env } = await openHookline();
    await expect(rotateMasterKey(readConfig(env), undefined)).rejects.toThrow("Another Hookline process is serving");
    const empty = await databaseEnv("sqlite");
    await expect(rotateMasterKey(readConfig(empty), undefined)).rejects.toThrow("There is no database");
    expect(readdirSync(empty.HOOKLINE_DATA_DIR)).toEqual([]);
  });
});

it("wants a new key that is given, long enough and new", async () => {
  const { env } = await stoppedInstallation({ env: { HOOKLINE_SECRET: OLD_KEY } });
  for (const key of [undefined, "short", OLD_KEY]) {
    await expect(rotateMasterKey(readConfig(env), key)).rejects.toThrow("HOOKLINE_NEW_SECRET");
  }
});

it("keeps a process that holds the old key from storing a secret with it", async () => {
  const { call, env } = await openHookline({ engine: "postgres", env: { HOOKLINE_LOG_LEVEL: "silent" } });
  await rotateMasterKey(readConfig(env), NEW_KEY);
  await expect(call("webhooks_create", { url: "http://127.0.0.1/hook" })).rejects.toThrow("has been rotated");
  expect(await countRows(env, "webhooks")).toBe(0);
});
