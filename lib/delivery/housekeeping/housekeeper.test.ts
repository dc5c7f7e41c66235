import { statSync } from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { counterErrors } from "@/testing/counters";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { allRows, countRows, queryRows, runSql, sqliteFileOf } from "@/testing/rows";
import { openScene, upTo } from "@/testing/scene";
import { waitUntil } from "@/testing/wait";
import { STEP_ROWS } from "./step-size";

const DAY_MS = 86_400_000;

async function open(engine) {
  const clock = fakeClock();
  const scene = await openScene({ engine, clock });
  const { database } = scene.runtime.services;
  return {
    ...scene,
    clock,
    count: (from) => countRows(scene.env, from),
    tidy: () => scene.runtime.housekeeper.run(),
    async drain() {
      while ((await database.stores.queue.findDueWebhooks(await ownerOf(scene), clock.now())).length)
        await scene.step();
    },
    /** Calls `listener` after each transaction. */
    afterEachStep(listener) {
      const { transaction } = database;
      return vi.spyOn(database, "transaction").mockImplementation(async (work) => {
        const result = await transaction(work);
        await listener();
        return result;
      });
    },
  };
}

async function ownerOf({ env }) {
  return (await queryRows(env, "select max(owner) as owner from leases"))[0].owner ?? "nobody";
}

describe.each(engines)("retention on %s", (engine) => {
  it("removes what ended too long ago, and keeps what was owed, was sent lately or is new", async () => {
    const scene = await open(engine);
    const { call, clock, publish, subscribe, count } = scene;
    const well = await subscribe(200);
    await subscribe(500, { events: ["gave.up"], retry_schedule: [] });
    const waiting = await subscribe(500, { events: ["still.owed"] });
    for (const type of ["redelivered", "gave.up", "still.owed", "arrived"]) await publish(1, { type });
    await scene.drain();
    await call("webhooks_update", { id: waiting.id, active: false });

    clock.advance(29 * DAY_MS);
    await call("deliveries_redeliver", { id: (await well.deliveries())[0].id });
    await publish(1, { type: "new" });
    await scene.drain();
    await scene.tidy();
    expect(await count("events")).toBe(5);
    clock.advance(2 * DAY_MS);
    await scene.tidy();

    expect((await call("events_list", {})).data.map((event) => event.type)).toEqual([
      "new",
      "still.owed",
      "redelivered",
    ]);
    expect([await count("deliveries"), await count("attempts")]).toEqual([4, 5]);
    expect(await counterErrors(scene.env)).toEqual([]);
    waiting.respondWith(200);
    await call("webhooks_update", { id: waiting.id, active: true });
    await call("webhooks_recover", { id: waiting.id, since: "2020-01-01" });
    await scene.drain();
    expect(await waiting.deliveries()).toMatchObject([{ status: "succeeded" }]);

    clock.advance(31 * DAY_MS);
    await scene.tidy();
    const nothing = { events: [], deliveries: [], attempts: [], delivery_counts: [], response_times: [] };
    expect(await allRows(scene.env)).toMatchObject(nothing);
  });

  it("works in small steps, between which events are delivered and a deletion is carried out", async () => {
    const scene = await open(engine);
    const { call, clock, count } = scene;
    const [kept, doomed] = [await scene.subscribe(), await scene.subscribe(200, { events: ["other"] })];
    await scene.publish(1_200);
    await scene.drain();
    await call("webhooks_delete", { id: doomed.id });
    await runSql(scene.env, `update webhooks set deleted_at = ${clock.now() + 31 * DAY_MS} where deleted_at > 0`);
    clock.advance(31 * DAY_MS);

    const left = [1_200];
    const spy = scene.afterEachStep(async () => {
      if (left.push(await count("attempts")) !== 2) return;
      spy.mockRestore();
      await scene.publish(1, { first: 5_000 });
      await scene.step();
      clock.advance(5_000);
      expect(kept.received().at(-1)).toBe(5_000);
      scene.afterEachStep(async () => {
        if (left.push(await count("attempts")) === 3) expect(await count("leases")).toBe(1);
      });
    });
    await scene.tidy();

    expect(left.at(-1)).toBe(1);
    expect(Math.max(...left.slice(1).map((rows, index) => left[index] - rows))).toBeLessThanOrEqual(STEP_ROWS / 2);
    expect(await counterErrors(scene.env)).toEqual([]);
  });

  it("takes fewer events in a step when their deliveries have many attempts", async () => {
    const scene = await open(engine);
    await scene.subscribe(500, { retry_schedule: [] });
    await scene.publish(40);
    await scene.drain();
    await runSql(scene.env, "update deliveries set attempt_count = 25");
    scene.clock.advance(31 * DAY_MS);
    const left = [];
    scene.afterEachStep(async () => left.push(await scene.count("events")));
    await scene.tidy();
    expect(left.slice(0, 2)).toEqual([40 - STEP_ROWS / 25, 0]);
  });

  it("stops at once when the setting is raised again, and starts at once when it is lowered", async () => {
    const scene = await open(engine);
    await scene.publish(3 * STEP_ROWS);
    scene.clock.advance(2 * DAY_MS);
    await scene.tidy();
    await scene.call("settings_update", { retention_days: 1 });
    const spy = scene.afterEachStep(async () => {
      spy.mockRestore();
      await scene.call("settings_update", { retention_days: 30 });
    });
    await scene.tidy();
    expect(await scene.count("events")).toBe(2 * STEP_ROWS);
  });

  it("removes years of counters, also of a workspace that has no webhook left", async () => {
    const scene = await open(engine);
    const hours = upTo(3 * STEP_ROWS).map((hour) => `('', 'default', ${hour}, 1, 1)`);
    await runSql(scene.env, `insert into response_times values ${hours.join()}`);
    const left = new Set();
    scene.afterEachStep(async () => left.add(await scene.count("response_times")));
    await scene.tidy();
    expect([...left]).toEqual([3, 2, 1, 0].map((steps) => steps * STEP_ROWS));
  });
});

describe.each(engines)("purging on %s", (engine) => {
  it("leaves no row of a deleted webhook or workspace, and all of the others'", async () => {
    const scene = await open(engine);
    const { call, clock, subscribe } = scene;
    await call("workspaces_create", { id: "leaving" });
    const [kept, deleted] = [await subscribe(), await subscribe(500)];
    const tenant = await subscribe(200, { workspace: "leaving" });
    await scene.publish(STEP_ROWS + 100);
    const events = upTo(STEP_ROWS + 100).map((data) => ({ workspace: "leaving", type: "order.paid", data }));
    await call("events_publish_batch", { events });
    await scene.step();

    await call("webhooks_delete", { id: deleted.id });
    await call("workspaces_delete", { id: "leaving" });
    clock.advance(3_000);
    await scene.tidy();
    expect(await counterErrors(scene.env)).toEqual([]);
    clock.advance(120_000);
    await scene.tidy();

    const { audit_log: _audit, ...rows } = await allRows(scene.env);
    expect(JSON.stringify(rows)).not.toMatch(new RegExp(`${deleted.id}|${tenant.id}|leaving`));
    expect([rows.events.length, rows.deliveries.length]).toEqual([STEP_ROWS + 100, STEP_ROWS + 100]);
    expect(rows.attempts).toHaveLength(kept.requests.length);
    await call("workspaces_create", { id: "leaving" });
    expect((await call("events_list", { workspace: "leaving" })).data).toEqual([]);
  });

  it("also removes a delivery from a publish that began before the deletion and was kept waiting", async () => {
    const scene = await open(engine);
    const { id } = await scene.subscribe();
    const { database } = scene.runtime.services;
    vi.spyOn(database, "transaction").mockImplementationOnce(async (publish) => {
      await scene.call("webhooks_delete", { id });
      scene.clock.advance(10_000);
      await scene.tidy();
      return database.transaction(publish);
    });
    await scene.publish();
    expect(await scene.count("deliveries")).toBe(1);

    await scene.tidy();
    expect([await scene.count("deliveries"), (await scene.call("stats_get", {})).backlog.count]).toEqual([0, 0]);
  });
});

it("goes on with a pass as soon as another process on PostgreSQL lets go of the lock", async () => {
  const scene = await open("postgres");
  await scene.publish();
  scene.clock.advance(31 * DAY_MS);
  let letGo;
  const holding = scene.runtime.services.database.transaction(async ({ pruning }) => {
    await pruning.holdOff();
    await new Promise((resolve) => (letGo = resolve));
  });
  await waitUntil(() => letGo !== undefined);
  await scene.tidy();
  expect(await scene.count("events")).toBe(1);

  letGo();
  await holding;
  await scene.tidy();
  expect(await scene.count("events")).toBe(0);
});

it("gives the room back to the disk on SQLite, the write-ahead log's too", async () => {
  const scene = await open("sqlite");
  const file = sqliteFileOf(scene.env);
  const bytes = () => statSync(file).size + statSync(`${file}-wal`).size;
  for (let batch = 0; batch < 6; batch++) {
    await scene.call("events_publish_batch", { events: Array(500).fill({ type: "bulky", data: "x".repeat(8_000) }) });
  }
  expect(bytes()).toBeGreaterThan(24_000_000);

  scene.clock.advance(31 * DAY_MS);
  await scene.tidy();
  expect(bytes()).toBeLessThan(500_000);
});
