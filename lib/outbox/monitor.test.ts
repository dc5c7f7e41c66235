import { randomBytes } from "node:crypto";
import { expect, it, onTestFinished } from "vitest";
import { createOutboxSql } from "@/db/outbox/definition";
import { freePort } from "@/testing/free-port";
import { openHookline, type TestHookline } from "@/testing/hookline";
import { createProduct } from "@/testing/outbox";
import { startRelay } from "@/testing/relay";
import { countRows } from "@/testing/rows";
import { waitUntil } from "@/testing/wait";

function openWith(url: string): Promise<TestHookline> {
  return openHookline({ env: { HOOKLINE_LOG_LEVEL: "silent", HOOKLINE_OUTBOX_URL: url } });
}

async function outboxMetrics({ runtime }: TestHookline): Promise<Record<string, number>> {
  const lines = (await runtime.metrics.scrape()).matchAll(/^hookline_outbox_(\w+) (.*)/gm);
  return Object.fromEntries([...lines].map(([, name, value]) => [name, Number(value)]));
}

it("shows nothing without an outbox", async () => {
  const hookline = await openHookline();
  expect(await hookline.call("outbox_get", {})).toMatchObject({ enabled: false, problem: null, waiting: null });
  expect(await outboxMetrics(hookline)).toEqual({});
});

it("measures the lag by the first waiting row, and counts refused rows apart", async () => {
  const product = await createProduct();
  await product.run(`insert into hookline_outbox (type, data, created_at, error) values
    ('a', '1', '-infinity', 'No.'), ('a', '2', now() - interval '1 hour', null), ('a', '3', now(), null)`);
  const hookline = await openWith(product.url);
  expect(await outboxMetrics(hookline)).toEqual({
    up: 1,
    waiting_rows: 2,
    refused_rows: 1,
    lag_seconds: expect.closeTo(3_600, -2),
  });
  expect((await hookline.call("outbox_get", {})).refused_rows).toEqual([
    { id: "1", type: "a", workspace: null, error: "No.", created_at: "1970-01-01T00:00:00.000Z" },
  ]);
});

const TABLE = createOutboxSql();

it.each([
  ["no table", "", [/has no table hookline_outbox/]],
  [
    "a table that was made by hand",
    "create table hookline_outbox (id serial primary key, uuid uuid, type text, data jsonb)",
    [
      /lacks columns: created_at, workspace, metadata, idempotency_key, error/,
      /uuid .* may be null/,
      /read, delete and mark/,
    ],
  ],
  [
    "a guarded table in another schema",
    `create schema "My shop"; set search_path = "My shop"; ${TABLE} alter table hookline_outbox enable row level security`,
    [/may not use the schema "My shop"/, /not on the search path/, /read, delete and mark/, /Row-level security/],
  ],
])("leads from %s to a working outbox, with the SQL for each step", async (_start, setUp, messages) => {
  const product = await createProduct({ withTable: false });
  const url = new URL(product.url);
  url.username = `Hookline-${randomBytes(6).toString("hex")}`;
  await product.run(`create role "${url.username}" login; ${setUp}`);
  const hookline = await openWith(url.href);
  const { outboxRelay, services } = hookline.runtime;

  for (const message of messages) {
    await outboxRelay.step();
    expect(services.outbox.relayProblem.message).toMatch(message);
    await product.run(services.outbox.relayProblem.sql);
  }
  await product.run(`set search_path = public, "My shop";
    insert into hookline_outbox (type, data) values ('a', '1'), ('not a type!', '2')`);
  await outboxRelay.step();
  expect(await hookline.call("outbox_get", {})).toMatchObject({ problem: null, waiting: 0, refused: 1 });
  expect(await countRows(hookline.env, "events")).toBe(1);
});

it("gives the SQL when the table is dropped under it", async () => {
  const product = await createProduct();
  const hookline = await openWith(product.url);
  await hookline.runtime.outboxRelay.step();
  await product.run("drop table hookline_outbox");
  await hookline.runtime.outboxRelay.step();
  expect(hookline.runtime.services.outbox.relayProblem.sql).toContain(TABLE);
  expect(await outboxMetrics(hookline)).toEqual({ up: 0 });
});

it("names the cause of a failure to connect, and never the password", async () => {
  const { host, pathname } = new URL((await createProduct()).url);
  const cases: [string, RegExp][] = [
    [`postgres://shop:s3cret@127.0.0.1:${await freePort()}/shop`, /unavailable: connect ECONNREFUSED/],
    [`postgres://nobody:s3cret@${host}${pathname}`, /role "nobody" does not exist/],
    [`postgres://postgres:s3cret@${host}${pathname}?sslmode=require`, /does not offer TLS/],
    [`postgres://postgres:s3cret/x@${host}${pathname}`, /not a valid URL/],
    [`postgres://postgres@${host}${pathname}?options=-c%20default_transaction_read_only=on`, /read-only/],
  ];
  for (const [url, message] of cases) {
    const { problem } = await (await openWith(url)).call("outbox_get", {});
    expect(problem.message).toMatch(message);
    expect(problem.message).not.toContain("s3cret");
  }
});

it("is taken over when it is cut off in the middle of a round, and goes on when it is back", async () => {
  const product = await createProduct();
  const relay = await startRelay(product.url);
  const hookline = await openWith(relay.url);
  onTestFinished(relay.close);
  // The session that is left behind holds the lock, with its rows published and not deleted.
  const silent = relay.silenceAt({ after: "delete from", bytes: 1 });
  await product.insertNumbers(1, 3);
  hookline.runtime.outboxRelay.start();
  await silent;
  relay.cutOff();
  expect((await hookline.call("outbox_get", {})).problem.message).toMatch(/not respond/);

  const second = await openHookline({ env: { ...hookline.env, HOOKLINE_OUTBOX_URL: product.url }, role: "command" });
  second.runtime.outboxRelay.start();
  await waitUntil(async () => (await product.waiting()) === 0);
  await second.close();
  relay.mend();
  await product.insertNumbers(4);
  await waitUntil(async () => (await product.waiting()) === 0);
  expect(await countRows(hookline.env, "events")).toBe(4);
});
