import { describe, expect, it, onTestFinished } from "vitest";
import { LIMITS } from "@/lib/contracts/limits";
import { type Engine, engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { openHookline, type TestHookline } from "@/testing/hookline";
import { createProduct, type Product } from "@/testing/outbox";
import { queryRows, runSql } from "@/testing/rows";
import { waitUntil } from "@/testing/wait";

const DAY_MS = 86_400_000;
const QUIET = { HOOKLINE_LOG_LEVEL: "silent" };
/** Stands for a crash between the publish and the delete. */
const BREAK_DELETES = `
  create function fail() returns trigger language plpgsql as $$ begin raise 'No deletes today'; end $$;
  create trigger fail before delete on hookline_outbox execute function fail()`;

async function setUp(engine: Engine = "sqlite", options = {}) {
  const product = await createProduct();
  const hookline = await openHookline({ engine, env: { ...QUIET, HOOKLINE_OUTBOX_URL: product.url }, ...options });
  return { product, hookline };
}

/** Runs rounds until one finds nothing to do, or fails. */
async function relay({ runtime }: TestHookline): Promise<void> {
  while ((await runtime.outboxRelay.step()) === 0);
}

async function storedData({ env }: TestHookline): Promise<string[]> {
  return (await queryRows(env, "select data from events order by id")).map(({ data }) => data);
}

async function errorsIn(product: Product): Promise<(string | null)[]> {
  return (await product.query("select error from hookline_outbox order by id")).map(({ error }) => error);
}

function numbers(from: number, to: number): string[] {
  return Array.from({ length: to - from + 1 }, (_, index) => String(from + index));
}

describe.each(engines)("on %s", (engine) => {
  it("publishes a row with all its columns, keeps its digits and key order, and deletes it", async () => {
    const { product, hookline } = await setUp(engine);
    await hookline.call("workspaces_create", { id: "acme" });
    await product.run(`insert into hookline_outbox (type, data, workspace, metadata, idempotency_key) values
      ('order.paid', '{"z": 9007199254740993, "a": 1.10, "é": "\\u0000😀"}', 'acme', '{"user": "7"}', 'order-1'),
      ('order.paid', 'null', null, 'null', null)`);
    const [, { uuid }] = await product.query("select uuid from hookline_outbox order by id");
    await relay(hookline);

    expect(await storedData(hookline)).toEqual(['{"z":9007199254740993,"a":1.10,"é":"\\u0000😀"}', "null"]);
    expect((await hookline.call("events_list", { workspace: "*" })).data).toMatchObject([
      { workspace: "default", metadata: {}, idempotency_key: `outbox:${uuid}` },
      { workspace: "acme", type: "order.paid", metadata: { user: "7" }, idempotency_key: "order-1" },
    ]);
    expect(await errorsIn(product)).toEqual([]);
  });

  it("makes no second event of a row that was published and not deleted, even after the retention period", async () => {
    const clock = fakeClock();
    const { product, hookline } = await setUp(engine, { clock });
    await product.insertNumbers(1, 2);
    await product.run(
      `insert into hookline_outbox (type, data, idempotency_key) values ('a', '3', 'own'); ${BREAK_DELETES}`,
    );
    await relay(hookline);
    const events = await queryRows(hookline.env, "select id from events order by id");
    expect(events).toHaveLength(3);
    expect((await hookline.call("outbox_get", {})).problem.message).toContain("No deletes today");
    await hookline.close();

    // It comes back 100 days later: first without the outbox, and then with it.
    clock.advance(100 * DAY_MS);
    await product.run(`drop trigger fail on hookline_outbox; alter table hookline_outbox rename to away;
      update away set created_at = created_at - interval '100 days'`);
    const blind = await openHookline({ env: hookline.env, clock });
    await blind.runtime.housekeeper.run();
    await blind.close();
    await product.run("alter table away rename to hookline_outbox");
    const seeing = await openHookline({ env: hookline.env, clock });
    await seeing.runtime.housekeeper.run();
    await relay(seeing);
    expect(await queryRows(hookline.env, "select id from events order by id")).toEqual(events);
    expect(await errorsIn(product)).toEqual([]);
    await seeing.close();

    const settled = await openHookline({ env: hookline.env, clock });
    await settled.runtime.housekeeper.run();
    expect(await storedData(settled)).toEqual([]);
  });
});

it("publishes a transaction that commits after a later one, and nothing of one that rolls back", async () => {
  const { product, hookline } = await setUp();
  const [slow, undone] = [await product.connect(), await product.connect()];
  onTestFinished(async () => void (await Promise.all([slow.end(), undone.end()])));
  await slow.query("begin; insert into hookline_outbox (type, data) values ('a', '1')");
  await undone.query("begin; insert into hookline_outbox (type, data) values ('a', '2')");
  await product.insertNumbers(3);
  await relay(hookline);
  await slow.query("commit");
  await undone.query("rollback");
  await relay(hookline);
  expect(await storedData(hookline)).toEqual(["3", "1"]);
});

it("tells new rows from old ones when ids repeat, and knows the rows that a restore brings back", async () => {
  const { product, hookline } = await setUp();
  await product.insertNumbers(1, 2);
  await product.run("create table backup as select * from hookline_outbox");
  await relay(hookline);
  await product.run("truncate hookline_outbox restart identity");
  await product.insertNumbers(1, 2);
  await relay(hookline);
  await product.run("insert into hookline_outbox overriding system value select * from backup");
  await relay(hookline);
  expect(await storedData(hookline)).toEqual(["1", "2", "1", "2"]);
  expect(await errorsIn(product)).toEqual([]);
});

it("keeps the order when several processes take turns", async () => {
  const { product, hookline } = await setUp("postgres");
  const others = [await openHookline({ env: hookline.env }), await openHookline({ env: hookline.env })];
  for (const { runtime } of [hookline, ...others]) runtime.outboxRelay.start();
  for (let first = 1; first < 2_400; first += 200) await product.insertNumbers(first, first + 199);
  await waitUntil(async () => (await product.waiting()) === 0);
  expect(await storedData(hookline)).toEqual(numbers(1, 2_400));
});

it("refuses what the API refuses, with the reason, and publishes the rows around it in order", async () => {
  const { product, hookline } = await setUp();
  const schema = { properties: { total: { type: "number" } }, additionalProperties: false };
  await hookline.call("event_types_put", { name: "strict", schema });
  const cases: [values: string, reason: RegExp][] = [
    [`'not a type!', '1', null, null, null`, /^type: /],
    [`'webhook.disabled', '1', null, null, null`, /raised by Hookline itself/],
    [`'a', '1', 'nobody', null, null`, /^workspace: There is no workspace "nobody"/],
    [`'a', '1', null, '{"user": 7}', null`, /^metadata.user: Must be a string/],
    [`'a', '1', null, '[]', null`, /^metadata: Must be an object/],
    [`'a', '1', null, null, ''`, /^idempotency_key: Must not be empty/],
    [`'strict', '{"total": "private"}', null, null, null`, /^data.total: Must be number\.$/],
    [`'strict', '{"a\\u0000b": 1}', null, null, null`, /^data.a\\u0000b: Is not a member/],
    [`'a', (repeat('[', 101) || repeat(']', 101))::json, null, null, null`, /^data: .*100/],
    [`'a', to_json(repeat('x', ${LIMITS.eventBytes})), null, null, null`, /^The event has 1,048,578 bytes/],
    [`'a', to_json(repeat('x', 30000000)), null, null, null`, /^The row has 30,000,003 bytes/],
  ];
  const rows = cases.map(([values], index) => `(${values}), ('a', '${index}', null, null, null)`);
  await product.run(`insert into hookline_outbox (type, data, workspace, metadata, idempotency_key) values ${rows}`);
  await product.run(`insert into hookline_outbox (uuid, type, data) values (repeat('0', 32)::uuid, 'a', '1')`);
  await relay(hookline);

  expect(await storedData(hookline)).toEqual(numbers(0, cases.length - 1));
  const reasons = [...cases.map(([, reason]) => reason), /^uuid: Must be random/];
  expect(await errorsIn(product)).toEqual(reasons.map((reason) => expect.stringMatching(reason)));
  const status = await hookline.call("outbox_get", {});
  expect(status).toMatchObject({ problem: null, waiting: 0, lag_seconds: 0, refused: 12 });
  expect(status.refused_rows.map(({ id }) => id)).toEqual(["23", "21", "19", "17", "15", "13", "11", "9", "7", "5"]);

  await hookline.call("workspaces_create", { id: "nobody" });
  await product.run("update hookline_outbox set error = null where workspace = 'nobody'");
  await relay(hookline);
  expect((await hookline.call("events_list", { workspace: "nobody" })).data).toHaveLength(1);
});

it("drops a repeat of a row's own key, and refuses that key with other data", async () => {
  const { product, hookline } = await setUp();
  await hookline.call("events_publish", { type: "a", data: 1, idempotency_key: "api" });
  await product.run(`insert into hookline_outbox (type, data, idempotency_key) values
    ('a', '1', 'api'), ('a', '2', 'k'), ('a', '2', 'k'), ('a', '3', 'k'), ('a', '4', null)`);
  await relay(hookline);
  expect(await storedData(hookline)).toEqual(["1", "2", "4"]);
  expect(await errorsIn(product)).toEqual([expect.stringContaining("already used for an event with another")]);
});

it("leaves rows unmarked while Hookline's own storage takes no writes", async () => {
  const { product, hookline } = await setUp("postgres");
  await runSql(
    hookline.env,
    `create function fail() returns trigger language plpgsql as $$ begin raise disk_full; end $$;
     create trigger fail before insert on events execute function fail()`,
  );
  await product.insertNumbers(1, 3);
  await relay(hookline);
  expect(await errorsIn(product)).toEqual([null, null, null]);
  expect(await hookline.call("outbox_get", {})).toMatchObject({
    waiting: 3,
    problem: { message: expect.stringContaining("cannot store") },
  });

  await runSql(hookline.env, "drop trigger fail on events");
  await relay(hookline);
  expect(await storedData(hookline)).toEqual(["1", "2", "3"]);
  expect((await hookline.call("outbox_get", {})).problem).toBeNull();
});

it("reads only a few large rows at a time", async () => {
  const { product, hookline } = await setUp();
  await product.run(
    `insert into hookline_outbox (type, data) select 'a', to_json(repeat('x', 1000000)) from generate_series(1, 8)`,
  );
  await hookline.runtime.outboxRelay.step();
  expect(await product.waiting()).toBe(5);
});

it("takes smaller rounds when large ones keep failing", async () => {
  const { product, hookline } = await setUp();
  await product.insertNumbers(1, 300);
  await product.run(`
    create function fail() returns trigger language plpgsql as $$
      begin if (select count(*) from gone) > 200 then raise query_canceled; end if; return null; end $$;
    create trigger fail after delete on hookline_outbox referencing old table as gone execute function fail()`);
  await waitUntil(() => relay(hookline).then(async () => (await product.waiting()) === 0));
  expect(await storedData(hookline)).toEqual(numbers(1, 300));
});

it("knows a repeat among rows for many workspaces, whose keys are each workspace's own", async () => {
  const { product, hookline } = await setUp();
  for (const id of ["a", "b", "c"]) await hookline.call("workspaces_create", { id });
  await hookline.call("events_publish", { type: "a", data: 1, workspace: "a", idempotency_key: "k" });
  await product.run(`insert into hookline_outbox (type, data, workspace, idempotency_key) values
    ('a', '1', 'a', 'k'), ('a', '2', 'b', 'k'), ('a', '3', 'c', null)`);
  await relay(hookline);
  expect(await storedData(hookline)).toEqual(["1", "2", "3"]);
  expect(await errorsIn(product)).toEqual([]);
});

it("does not bring back an event that was erased before its row was deleted", async () => {
  const { product, hookline } = await setUp();
  await product.run(`insert into hookline_outbox (type, data) values ('a', '"private"'); ${BREAK_DELETES}`);
  await relay(hookline);
  await hookline.call("events_erase", { id: (await hookline.call("events_list", {})).data[0].id });
  await product.run("drop trigger fail on hookline_outbox");
  await relay(hookline);
  expect(await storedData(hookline)).toEqual([expect.not.stringContaining("private")]);
  expect(await errorsIn(product)).toEqual([]);
});

it("goes past a row that an open transaction has locked", async () => {
  const { product, hookline } = await setUp();
  await product.insertNumbers(1, 2);
  const editor = await product.connect();
  await editor.query("begin; select from hookline_outbox where id = 1 for update");
  await relay(hookline);
  await product.insertNumbers(3);
  await relay(hookline);
  expect(await product.waiting()).toBe(1);
  await editor.query("commit").then(() => editor.end());
  await relay(hookline);
  expect(await storedData(hookline)).toEqual(["1", "2", "3"]);
  expect(await product.waiting()).toBe(0);
});

it("marks a row in a database whose encoding lacks the characters of the reason", async () => {
  const server = await createProduct({ withTable: false });
  const name = `${new URL(server.url).pathname.slice(1)}_latin`;
  await server.run(`create database ${name} template template0 encoding 'LATIN1' locale_provider libc locale 'C'`);
  const product = await createProduct({ url: `${server.url}_latin` });
  const hookline = await openHookline({ env: { ...QUIET, HOOKLINE_OUTBOX_URL: product.url } });
  await product.run(
    `insert into hookline_outbox (type, data, metadata) values ('a', '1', '{"\\u65e5": 1}'), ('a', '"é"', null)`,
  );
  await relay(hookline);
  expect(await errorsIn(product)).toEqual(["metadata.\\u65e5: Must be a string."]);
  expect(await storedData(hookline)).toEqual(['"é"']);
});
