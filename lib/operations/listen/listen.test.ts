import pg from "pg";
import { Webhook } from "standardwebhooks";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { newId } from "@/db/ids";
import { keyActor } from "@/lib/auth/actor";
import { rawJson } from "@/lib/json";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { openScene, upTo } from "@/testing/scene";
import { waitUntil } from "@/testing/wait";

/** Each call gives what has come since the call before. */
async function follower({ call }, name, input = {}) {
  let { cursor } = await call(name, input);
  return async () => {
    const items = [];
    for (;;) {
      const answer = await call(name, { ...input, cursor, wait_seconds: 0, limit: 250 });
      cursor = answer.cursor;
      if (answer.data.length === 0) return items;
      items.push(...answer.data);
    }
  };
}

const payloads = (requests) => requests.map((request) => JSON.parse(request.body).data);

/** Starts a poll, and resolves once it has found nothing at least once. */
async function startWaiting({ call, runtime }) {
  const { cursor } = await call("events_listen", {});
  const reads = vi.spyOn(runtime.services.database.stores.feeds, "events");
  const answer = call("events_listen", { cursor });
  await waitUntil(() => reads.mock.calls.length > 1);
  return { answer };
}

describe.each(engines)("listening on %s", (engine) => {
  it("gives the request that a webhook with the same secret gets, for matching events only", async () => {
    const scene = await openScene({ engine });
    const real = await scene.subscribe(200, { events: "order.*" });
    const { secret } = real.webhook;
    const next = await follower(scene, "events_listen", { events: "order.*", secret });
    await scene.call("events_publish", { type: "order.paid", data: rawJson('{"id":9007199254740993,"b":1.0}') });
    await scene.publish(1, { type: "user.created" });
    await scene.step();
    await scene.call("webhooks_test", { id: real.id, event_type: "order.paid" });

    const [request, ...others] = await next();
    expect(others).toEqual([]);
    expect(request.body).toBe(real.requests[0].text);
    expect(request.headers["webhook-id"]).toBe(real.requests[0].headers["webhook-id"]);
    expect(() => new Webhook(secret).verify(request.body, request.headers)).not.toThrow();
    expect(await next()).toEqual([]);
  });

  it("gives a burst that is longer than one scan once and in order", async () => {
    const clock = fakeClock(Date.now() - 3_600_000);
    const scene = await openScene({ engine, clock });
    const next = await follower(scene, "events_listen", { events: "kept" });
    await scene.publish(300, { type: "kept" });
    await scene.publish(1_600, { type: "other" });
    await scene.publish(300, { type: "kept", first: 300 });
    const early = await next();
    clock.advance(60_000);
    expect(payloads([...early, ...(await next())])).toEqual(upTo(600));
  });

  it("answers a waiting poll when an event comes, when anything changes, and when the process stops", async () => {
    const scene = await openScene({ engine });
    const first = await startWaiting(scene);
    await scene.publish();
    expect(payloads((await first.answer).data)).toEqual([0]);

    const ends = [() => scene.call("workspaces_create", { id: "acme" }), () => scene.runtime.stopDelivery(0)];
    for (const end of ends) {
      vi.restoreAllMocks();
      const { answer } = await startWaiting(scene);
      await end();
      await scene.publish();
      expect((await answer).data).toEqual([]);
    }
  });

  it("keeps a bound key to its workspace, and refuses another workspace's cursor", async () => {
    const { call, publish, subscribe } = await openScene({ engine });
    await call("workspaces_create", { id: "acme" });
    await subscribe();
    await publish();
    const bound = keyActor({ id: "key", name: "acme", scope: "read", workspaceId: "acme" });
    for (const name of ["events_listen", "deliveries_watch"] as const) {
      const { cursor, data } = await call(name, { since: "2020-01-01" });
      expect(data).toHaveLength(1);
      expect((await call(name, { since: "2020-01-01" }, bound)).data).toEqual([]);
      await expect(call(name, { workspace: "default" }, bound)).rejects.toThrow("no workspace");
      await expect(call(name, { cursor }, bound)).rejects.toThrow("cursor");
    }
  });

  it("watches a delivery from queued to its last attempt, however old it is by then", async () => {
    const clock = fakeClock(Date.now() - 7_200_000);
    const scene = await openScene({ engine, clock });
    const receiver = await scene.subscribe(500, { retry_schedule: [600] });
    await scene.subscribe();
    const next = await follower(scene, "deliveries_watch", { webhook_id: receiver.id });
    const seen = async () => (await next()).map(({ attempt }) => attempt && [attempt.number, attempt.status_code]);
    await scene.publish();
    expect(await seen()).toEqual([null]);

    await scene.step();
    clock.advance(700_000);
    await scene.step();
    expect(await seen()).toEqual([
      [1, 500],
      [2, 500],
    ]);

    clock.advance(3_600_000);
    expect(await seen()).toEqual([]);
    receiver.respondWith(204);
    await scene.call("deliveries_redeliver", { id: (await receiver.deliveries())[0].id });
    await scene.step();
    expect(await seen()).toEqual([[3, 204]]);
  });
});

it("on PostgreSQL gives an event whose transaction ends long after later ones, and gives it once", async () => {
  const clock = fakeClock();
  const scene = await openScene({ engine: "postgres", clock });
  const next = await follower(scene, "events_listen");
  const slow = new pg.Client({ connectionString: scene.env.DATABASE_URL, application_name: "hookline" });
  await slow.connect();
  onTestFinished(() => slow.end());
  await slow.query("begin");
  await slow.query(
    `insert into events (id, workspace_id, type, type_key, origin, delivery_count, created_at, data_bytes, data)
     values ($1, 'default', 'a', 'a', 'published', 0, 0, 6, '"late"')`,
    [newId("evt", clock.now() * 1000)],
  );
  clock.advance(10);
  await scene.publish(2);
  clock.advance(600_000);
  expect(payloads(await next())).toEqual([0, 1]);

  await slow.query("commit");
  expect(payloads(await next())).toEqual(["late"]);
  expect(await next()).toEqual([]);
});
