import { describe, expect, it } from "vitest";
import { engines } from "@/testing/engines";
import { startHookline } from "@/testing/hookline-process";
import { countRows, queryRows } from "@/testing/rows";
import { holdAnswers, upTo } from "@/testing/scene";
import { runToEnd, stageOf } from "@/testing/stage";
import { waitUntil } from "@/testing/wait";
import { addWebhooks, numbersAt, publishAcross, WEBHOOKS } from "./load";

describe.concurrent.each(engines)("a server on %s", (engine) => {
  it("delivers its backlog after kill -9, without any incoming request", async (test) => {
    const stage = stageOf(test);
    const server = await stage.server({ engine });
    const receiver = await stage.receiver(holdAnswers().respond);
    await addWebhooks(server, receiver);
    await publishAcross([server], upTo(1_000));
    await receiver.waitFor(WEBHOOKS);
    await server.kill();

    receiver.requests.length = 0;
    receiver.respondWith(200);
    // Not `restart`, which asks for its health.
    const second = startHookline(["serve"], { ...server.env, PORT: "0" });
    test.onTestFinished(() => second.end("SIGKILL"));

    const succeeded = () => countRows(server.env, "deliveries where status = 'succeeded'");
    await waitUntil(async () => (await succeeded()) === 1_000, { timeoutMs: 60_000, intervalMs: 250 });
    expect([...new Set(numbersAt(receiver))]).toEqual(upTo(1_000));
  });

  it("lets one attempt finish after SIGTERM, releases one that hangs, takes no more, and exits 0", async (test) => {
    const stage = stageOf(test);
    const server = await stage.server({ engine });
    const answers = holdAnswers();
    const [slow, hanging] = [await stage.receiver(answers.respond), await stage.receiver(holdAnswers().respond)];
    const add = async ({ url }) =>
      (await server.api("POST", "/webhooks", { url, ordered: true, timeout_seconds: 60 })).body.id;
    const ids = [await add(slow), await add(hanging)];
    await publishAcross([server], [0, 1]);
    await Promise.all([slow.waitFor(1), hanging.waitFor(1)]);

    const stopped = server.stop();
    await waitUntil(() => server.output().includes("Stopping"));
    answers.answerAll(200);

    expect(await stopped).toBe(0);
    expect([numbersAt(slow), numbersAt(hanging)]).toEqual([[0], [0]]);
    expect(await queryRows(server.env, "select webhook_id from deliveries where attempt_count > 0")).toEqual([
      { webhook_id: ids[0] },
    ]);
    expect(await countRows(server.env, "deliveries where status = 'pending'")).toBe(3);
    expect(await countRows(server.env, "leases where owner is not null")).toBe(0);
  });
});

it("does not start, and says why in a line, when it would do harm or a variable is bad", async (test) => {
  const server = await stageOf(test).server();
  const start = (changes, ...args) => runToEnd(["serve", ...args], { ...server.env, PORT: "0", ...changes });
  const refusal = (pattern) => ({ code: 1, output: expect.stringMatching(new RegExp(`^.*${pattern}.*\n$`)) });

  expect(await start({})).toEqual(refusal("Another Hookline process is serving"));
  expect((await server.api("POST", "/events", { type: "still.here", data: 1 })).status).toBe(202);
  await server.stop();
  expect(await start({ HOOKLINE_SECRET: "w".repeat(32) })).toEqual(refusal("HOOKLINE_SECRET is the wrong master key"));
  expect(await start({}, "--role", "worker")).toEqual(refusal("need PostgreSQL"));
  expect(await start({ PORT: "eighty" })).toEqual(refusal("PORT must be a number"));
});
