import { expect, it } from "vitest";
import { runToEnd, stageOf } from "@/testing/stage";
import { waitUntil } from "@/testing/wait";
import { expectIntact } from "./intact";
import { OWNER_ENV, populate, signIn } from "./populate";

const NEW_KEY = "the new master key, which is long enough";

async function statusWith(server, cookie) {
  return (await fetch(`${server.url}/api/v1/account`, { headers: { cookie, origin: server.url } })).status;
}

it.concurrent("rotates the key file of a stopped server, which ends sign-ins and nothing else", async (test) => {
  const stage = stageOf(test);
  const receiver = await stage.receiver();
  const server = await stage.server({ env: OWNER_ENV });
  const kept = await populate(server, receiver);
  const cookie = await signIn(server);
  expect(await statusWith(server, cookie)).toBe(200);
  await server.stop();

  const rotation = await runToEnd(["db", "rotate-key"], server.env);
  await server.restart();

  expect(rotation).toEqual({ code: 0, output: expect.stringMatching(/5 webhooks[^]*signed out/) });
  expect(await statusWith(server, cookie)).toBe(401);
  await expectIntact(server, receiver, kept);
});

it.concurrent(
  "stops a process on PostgreSQL that still holds the old key, and goes on with the new one",
  async (test) => {
    const stage = stageOf(test);
    const receiver = await stage.receiver();
    const server = await stage.server({ engine: "postgres", env: OWNER_ENV });
    const kept = await populate(server, receiver);

    const rotation = await runToEnd(["db", "rotate-key"], { ...server.env, HOOKLINE_NEW_SECRET: NEW_KEY });

    expect(rotation).toEqual({ code: 0, output: expect.stringContaining("Set HOOKLINE_SECRET to the new key") });
    await waitUntil(() => server.output().includes("The master key has been rotated"));
    expect(await server.stop()).toBe(1);
    await server.restart({ HOOKLINE_SECRET: NEW_KEY });
    await expectIntact(server, receiver, kept);
  },
);
