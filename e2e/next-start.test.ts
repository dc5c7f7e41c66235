import { symlinkSync, writeFileSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import { Svix } from "svix";
import { expect, it, onTestFinished } from "vitest";
import { freePort } from "@/testing/free-port";
import { checkout, startNext } from "@/testing/checkout";
import { startReceiver } from "@/testing/receiver";
import { closedAfterTest } from "@/testing/sending";
import { startServer } from "@/testing/server";
import { temporaryFolder } from "@/testing/temporary-folder";
import { waitUntil } from "@/testing/wait";

it("ends with the reason when a setting is wrong", async () => {
  const env = { PORT: String(await freePort()), HOOKLINE_DATA_DIR: temporaryFolder(), HOOKLINE_LOG_LEVEL: "loud" };
  const next = startNext("start", env);
  expect(await next.ended).toBe(1);
  expect(next.output()).toContain("HOOKLINE_LOG_LEVEL must be");
});

it("prints the set-up link, and names a variable in .env that Next expands", async () => {
  const folder = temporaryFolder();
  for (const name of [".next", "dist", "drizzle", "next.config.js", "node_modules"]) {
    symlinkSync(join(checkout, name), join(folder, name));
  }
  writeFileSync(join(folder, ".env"), "HOOKLINE_LOG_LEVEL=warn\nHOOKLINE_OIDC_NAME=cost$center\n");
  const server = await startServer({ start: (env) => startNext("start", env, folder) });
  onTestFinished(server.kill);
  await waitUntil(() => server.output().includes(`${server.url}/setup#token=`));
  expect(server.output().match(/Warning: .*?\$/g)).toEqual(["Warning: .env, line 2: HOOKLINE_OIDC_NAME contains a $"]);
});

it("serves Svix's API, with its errors as JSON", async () => {
  const receiver = await closedAfterTest(startReceiver());
  const server = await startServer({ start: (env) => startNext("start", env) });
  onTestFinished(server.kill);
  const svix = new Svix(server.apiKey, { serverUrl: `${server.url}/svix` });
  await svix.endpoint.create("default", { url: receiver.url });
  const payload = { text: "x".repeat(900_000) };
  await svix.message.create("default", { eventType: "a", payload });
  expect((await receiver.waitFor(1))[0].text).toBe(JSON.stringify(payload));
  expect((await svix.message.list("default")).data).toMatchObject([{ payload }]);
  for (const path of ["/svix", "/svix/api/v1/app/nobody/"]) {
    const response = await fetch(server.url + path, { headers: { authorization: `Bearer ${server.apiKey}` } });
    expect([response.status, (await response.json()).code]).toEqual([404, "not_found"]);
  }
});

it("on PostgreSQL with NEXT_MANUAL_SIG_HANDLE, records an attempt in flight before it ends", async () => {
  const held: ServerResponse[] = [];
  const receiver = await closedAfterTest(startReceiver((_, response) => held.push(response)));
  const server = await startServer({
    engine: "postgres",
    env: { NEXT_MANUAL_SIG_HANDLE: "true" },
    start: (env) => startNext("start", env),
  });
  onTestFinished(server.kill);
  await server.api("POST", "/webhooks", { url: receiver.url });
  await server.api("POST", "/events", { type: "a", data: 1 });
  await receiver.waitFor(1);

  const stopped = server.stop();
  await waitUntil(() => server.output().includes("Stopping"));
  held[0].end();
  expect(await stopped).toBe(0);
  await server.restart();
  expect((await server.api("GET", "/deliveries")).body.data).toMatchObject([{ status: "succeeded" }]);
  expect(receiver.requests).toHaveLength(1);
});
