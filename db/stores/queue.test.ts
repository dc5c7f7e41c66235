import { describe, expect, it } from "vitest";
import { planRecording, recordAttempts } from "@/lib/delivery/record/record-attempts";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { queryRows, runSql } from "@/testing/rows";
import { openScene, upTo } from "@/testing/scene";

const LONG = 29_000;

describe.each(engines)("the stores on %s", (engine) => {
  async function openQueue(events = 3) {
    const clock = fakeClock();
    const scene = await openScene({ engine, clock });
    const receiver = await scene.subscribe(500);
    await scene.publish(events);
    const { services } = scene.runtime;
    const { database } = services;
    return { ...scene, clock, receiver, services, database, queue: database.stores.queue, id: receiver.id };
  }

  it.runIf(engine === "sqlite")("give the only server every lease, whatever a dead one has left", async () => {
    const { queue, id, clock, env } = await openQueue();
    await runSql(env, `update leases set owner = 'dead', expires_at = ${Date.now() + LONG}`);
    expect(await queue.findDueWebhooks("next", clock.now())).toMatchObject([{ webhookId: id }]);
    expect(await queue.claim("next", [id], LONG)).toEqual([id]);
    expect(await queryRows(env, "select owner from leases")).toEqual([{ owner: "dead" }]);
  });

  it.runIf(engine === "postgres")("give a lease to one owner, until it is released or runs out", async () => {
    const { queue, id, clock } = await openQueue();
    const found = async (owner) => (await queue.findDueWebhooks(owner, clock.now())).map((row) => row.webhookId);
    const claims = await Promise.all(["a", "b", "c"].map((owner) => queue.claim(owner, [id], LONG)));
    expect(claims.flat()).toEqual([id]);
    const holder = "abc"[claims.findIndex((claim) => claim.length > 0)];
    expect([await found(holder), await found("other")]).toEqual([[id], []]);

    await queue.release("other", [id]);
    expect(await queue.claim("other", [id], LONG)).toEqual([]);
    await queue.release(holder, [id]);
    expect(await queue.claim("other", [id], 0)).toEqual([id]);
    expect(await found(holder)).toEqual([id]);
    expect(await queue.claim(holder, [id], LONG)).toEqual([id]);
    expect(await queue.claim("other", [id], LONG)).toEqual([]);
  });

  it.runIf(engine === "postgres")(
    "do not wait for a lease that was taken before the clock stepped back an hour",
    async () => {
      const { queue, id, clock } = await openQueue();
      await queue.claim("dead", [id], 3_600_000);
      expect(await queue.findDueWebhooks("other", clock.now())).toMatchObject([{ webhookId: id }]);
      expect(await queue.claim("other", [id], LONG)).toEqual([id]);
    },
  );

  it("find only active webhooks with work that is due", async () => {
    const { queue, id, clock, call, subscribe } = await openQueue();
    await subscribe();
    expect(await queue.findDueWebhooks("a", clock.now() - 1)).toEqual([]);
    expect(await queue.findDueWebhooks("a", clock.now())).toEqual([{ webhookId: id, manual: false }]);
    await call("webhooks_update", { id, active: false });
    expect(await queue.findDueWebhooks("a", clock.now())).toEqual([]);
  });

  it("read a queue by due time, by publish order or for redeliveries, without what is in flight", async () => {
    const { queue, database, id, clock, receiver } = await openQueue(4);
    const ids = (await receiver.deliveries()).map((delivery) => delivery.id);
    const [first] = await queue.lock([ids[0]]);
    await database.transaction((stores) =>
      stores.queue.saveProgress([{ ...first, nextAttemptAt: clock.now() + 1, manualRequests: 1 }]),
    );

    const read = async (mode, limit, except = [], dueBy = clock.now()) =>
      (await queue.read([{ webhookId: id, mode, limit, except }], { by: dueBy, firstAttemptsBy: dueBy }))[0]
        .map((row) => row.data)
        .join();
    expect(await read("due", 9)).toBe("1,2,3");
    expect(await read("due", 9, [], clock.now() + 1)).toBe("1,2,3,0");
    expect(await read("due", 1, [ids[1]])).toBe("2");
    expect(await read("first", 1)).toBe("0");
    expect([await read("manual", 9), await read("manual", 9, [ids[0]])]).toEqual(["0", ""]);
  });

  it("keep nothing of a transaction that throws", async () => {
    const { database, id, call } = await openQueue();
    const failing = database.transaction(async (stores) => {
      await stores.webhooks.update(id, { description: "changed" });
      throw new Error("stop");
    });
    await expect(failing).rejects.toThrow("stop");
    expect(await call("webhooks_get", { id })).toMatchObject({ description: "" });
  });

  it("count every use of a throttle, and start again after its window", async () => {
    const { throttles } = (await openQueue()).database.stores;
    const uses = await Promise.all(upTo(5).map(() => throttles.count("key", 1_000, 60)));
    expect(uses.map(({ used }) => used).sort()).toEqual([1, 2, 3, 4, 5]);
    expect(await throttles.count("key", 1_060, 60)).toMatchObject({ used: 1, resetsAt: 1_120 });
  });

  describe("when recording", () => {
    async function attemptOutsideTheLoop({ services, id, receiver }) {
      const [{ id: deliveryId }] = await receiver.deliveries();
      const target = (await services.registry.targets([id])).get(id);
      const parcel = { deliveryId, trigger: "automatic", origin: "published", attemptCount: 0, scheduleUsed: 0 };
      const attempt = await services.courier.attempt(target, {
        ...parcel,
        type: "a",
        createdAt: 0,
        metadata: null,
        data: "0",
        bodyFormat: target.format,
      });
      const plan = await planRecording(services, [target.webhook.id]);
      return () => services.database.transaction((stores) => recordAttempts(stores, plan, [attempt]));
    }

    it.each([
      [200, "succeeded"],
      [500, "pending"],
    ])("log a stale owner's failure without overwriting a newer %i", async (status, expected) => {
      const scene = await openQueue(1);
      const recordStale = await attemptOutsideTheLoop(scene);
      scene.clock.advance(20_000);
      scene.receiver.respondWith(status);
      await scene.step();
      const [{ next_attempt_at, schedule }] = await scene.receiver.deliveries();

      await recordStale();
      expect(await scene.receiver.deliveries()).toMatchObject([
        { status: expected, attempt_count: 2, next_attempt_at, schedule },
      ]);
      expect((await scene.call("webhooks_get", { id: scene.id })).stats).toMatchObject({
        [expected]: 1,
        last_status_code: status,
      });
    });

    it("log an attempt once although its commit is repeated", async () => {
      const scene = await openQueue(1);
      const record = await attemptOutsideTheLoop(scene);
      await record();
      await record();
      expect(await scene.receiver.deliveries()).toMatchObject([{ attempt_count: 1, schedule: { used: 1 } }]);
    });
  });
});

it("refuses an SQLite transaction that waits for anything but its queries", async () => {
  const { database } = (await openScene({ engine: "sqlite" })).runtime.services;
  await expect(database.transaction(() => new Promise(setImmediate))).rejects.toThrow("awaited something other");
});
