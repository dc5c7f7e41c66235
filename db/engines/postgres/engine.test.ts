import pg from "pg";
import { describe, it } from "vitest";
import { newEventRow } from "@/lib/delivery/publish/event-rows";
import { migrationsRoot } from "@/lib/runtime/package-root";
import { createPostgresDatabase } from "@/testing/postgres";
import { startRelay } from "@/testing/relay";
import { countRows, queryRows } from "@/testing/rows";
import { upTo } from "@/testing/scene";
import { waitUntil } from "@/testing/wait";
import { openDatabase } from "../../database";
import { isLockTimeout, isOutage } from "../../errors";
import { newId } from "../../ids";
import { HOUR_MS, INSTALLATION, Tally, WHOLE_WORKSPACE } from "../../stores/tally";

/** A database, a way to open it as a process would, and a relay for one that is to lose its connections. */
async function setUp({ onTestFinished }) {
  const url = await createPostgresDatabase();
  const relay = await startRelay(url);
  const opened = [];
  const outsider = new pg.Client(url).on("error", () => {});
  await outsider.connect();
  onTestFinished(async () => {
    await Promise.all([relay.close(), outsider.end()]);
    await Promise.all(opened.map((database) => database.close()));
  });
  async function open(at = url) {
    opened.push(await openDatabase({ engine: "postgres", url: at }, migrationsRoot()));
    return opened.at(-1);
  }
  return { env: { DATABASE_URL: url }, relay, outsider, open };
}

function tallyOf(pending: number): Tally {
  const tally = new Tally();
  const delivery = { id: newId("dlv"), workspaceId: "acme", webhookId: "wh_1" };
  tally.count(delivery, "pending", pending);
  tally.attempt(delivery, { startedAt: Date.now(), durationMs: 10, statusCode: 200, errorCode: null });
  return tally;
}

const MOMENT = { now: Date.now(), micros: Date.now() * 1000 };

const failureOf = (work: Promise<unknown>) => work.then(() => "It succeeded.").catch((error) => error);

describe.concurrent("on PostgreSQL", { timeout: 60_000 }, () => {
  it("the server ends a wait for a lock, inside a transaction or not, and 11 connections are all", async (test) => {
    const { env, outsider, open } = await setUp(test);
    const { stores, transaction } = await open();
    await outsider.query("begin; lock table installation");

    const first = upTo(5).flatMap(() => [
      stores.installation.get(),
      transaction((inside) => inside.installation.get()),
    ]);
    const failures = Promise.all([...first, ...upTo(40).map(() => stores.installation.get())].map(failureOf));
    const sessions = "pg_stat_activity where datname = current_database() and application_name = 'hookline'";
    await waitUntil(async () => (await countRows(env, `${sessions} and wait_event_type = 'Lock'`)) >= 10);
    test.expect(await countRows(env, sessions)).toBe(11);

    test.expect((await failures).slice(0, 10).every(isLockTimeout)).toBe(true);
    test.expect((await failures).every(isOutage)).toBe(true);
    test.expect(await countRows(env, sessions)).toBe(11);
  });

  it("transactions that wait for one row leave connections for other work", async (test) => {
    const { env, outsider, open } = await setUp(test);
    const { stores, transaction } = await open();
    await stores.installation.createIfMissing("check");
    await outsider.query("begin; select from installation for update");

    let ended = 0;
    const changes = upTo(30).map(() =>
      failureOf(transaction((inside) => inside.installation.advanceRevision())).finally(() => ended++),
    );
    const waiting = "pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";
    await waitUntil(() => countRows(env, waiting));
    await transaction((inside) => inside.counters.add(tallyOf(1)), { lockWait: "brief" });
    test.expect([(await stores.counters.total(INSTALLATION)).pending, ended]).toEqual([1, 0]);
    await outsider.query("rollback");
    await Promise.all(changes);
  });

  it("a slow statement is not taken for a silent connection", async (test) => {
    const { outsider, open } = await setUp(test);
    const { stores } = await open();
    await outsider.query(`
      create function dawdle() returns trigger language plpgsql as 'begin perform pg_sleep(11); return new; end';
      create trigger dawdle before insert on installation for each row execute function dawdle()`);
    await stores.installation.createIfMissing("check");
    test.expect(await stores.installation.get()).toMatchObject({ keyCheck: "check" });
  });

  it("one silent connection is given up, and its locks with it", async (test) => {
    const { relay, open } = await setUp(test);
    const { stores, transaction, suspectsSilence } = await open(relay.url);
    await stores.installation.createIfMissing("check");
    void relay.silenceAt({ after: '"revision" + 1', bytes: 12 });

    const failure = failureOf(transaction((inside) => inside.installation.advanceRevision()));
    await waitUntil(suspectsSilence);
    test.expect(isOutage(await failure)).toBe(true);
    await transaction((inside) => inside.installation.advanceRevision());
    test.expect([(await stores.installation.get()).revision, suspectsSilence()]).toEqual([1, false]);
  });

  it("a process that is cut off at any point of a transaction loses its locks", async (test) => {
    const { outsider, open, env } = await setUp(test);
    const survivor = await open();
    // From the end of the first statement's text, through its values and the next statement, up to the commit.
    const points = upTo(12).map((index) => index * 14);
    await outsider.query("insert into leases select 'wh_' || unnest($1::int[]), null, 0", [points]);
    const lose = async (bytes) => {
      const relay = await startRelay(env.DATABASE_URL);
      test.onTestFinished(relay.close);
      const { transaction } = await open(relay.url);
      const cut = relay.silenceAt({ after: "returning webhook_id", bytes });
      const work = ({ queue, installation }) => queue.claim("lost", [`wh_${bytes}`], 0).then(() => installation.get());
      test.expect(await Promise.race([cut.then(relay.cutOff), failureOf(transaction(work))])).toBeUndefined();
    };
    await Promise.all(points.map(lose));

    test
      .expect((await outsider.query("select from leases for update skip locked")).rowCount)
      .toBeLessThan(points.length);
    const ids = points.map((bytes) => `wh_${bytes}`);
    await waitUntil(async () => (await survivor.stores.queue.claim("survivor", ids, 0)).length === ids.length, {
      intervalMs: 250,
    });
  });

  it("a process that stops reading in the middle of a large result loses its locks", async (test) => {
    const { env, relay, outsider, open } = await setUp(test);
    const [survivor, lost] = [await open(), await open(relay.url)];
    await outsider.query("insert into installation values (1, 0, repeat('k', 30000000), '{}')");
    await outsider.query("begin; lock table fan_outs");
    const waitingFor = (event) =>
      countRows(env, `pg_stat_activity where datname = current_database() and wait_event = '${event}'`);

    // The lock holds the transaction still, so that its connection can be cut after it has asked for the result.
    const failure = failureOf(
      lost.transaction(({ installation, fanOuts }) =>
        Promise.all([installation.advanceRevision(), fanOuts.oldestId(), installation.get()]),
      ),
    );
    await waitUntil(() => waitingFor("relation"));
    relay.cutOff();
    await outsider.query("rollback");
    await waitUntil(() => waitingFor("ClientWrite"));

    await waitUntil(() =>
      survivor.stores.installation.advanceRevision().then(
        () => true,
        () => false,
      ),
    );
    test.expect(isOutage(await failure)).toBe(true);
  });

  it("notifications come again after the old connections have gone silent", async (test) => {
    const { relay, open } = await setUp(test);
    const [sender, listener] = [await open(), await open(relay.url)];
    const heard = new Set();
    listener.onSignal(({ webhookIds }) => heard.add(webhookIds[0]));
    const untilHeard = (id) => waitUntil(() => (sender.signal({ kind: "due", webhookIds: [id] }), heard.has(id)));
    await untilHeard("before");
    relay.silenceOpen();
    await untilHeard("after");
    test.expect(await listener.stores.counters.total(INSTALLATION)).toMatchObject({ pending: 0 });
  });

  it("a process that is lost while it migrates does not keep another from starting", async (test) => {
    const { env, relay, open } = await setUp(test);
    const cut = relay.silenceAt({ after: 'CREATE TABLE "deliveries"', bytes: 0 });
    const lost = failureOf(open(relay.url));
    await cut;
    test.expect(await (await open()).stores.counters.total(INSTALLATION)).toMatchObject({ pending: 0 });
    relay.mend();
    test.expect(isOutage(await lost)).toBe(true);
    test.expect(await countRows(env, "deliveries")).toBe(0);
  });

  it("a bulk write keeps every character and every null, across several statements", async (test) => {
    const { open } = await setUp(test);
    const { stores, transaction } = await open();
    const texts = ["", "NULL", '{"a":"\\\\,}"}', "é😀\n", "x".repeat(700_000), "ü".repeat(700_000), "last"];
    const rows = texts.map((data, index) => ({
      ...newEventRow({ workspaceId: "default", type: "a", origin: "published", data, dataBytes: 1 }, MOMENT),
      idempotencyKey: index % 2 ? data.slice(0, 10) : null,
    }));
    await transaction(({ events }) => events.insert(rows));
    test.expect(await Promise.all(rows.map(({ id }) => stores.events.get(id)))).toEqual(rows);
  });

  it("writes that travel together fail with the first error, and leave nothing behind", async (test) => {
    const { env, open } = await setUp(test);
    const { transaction } = await open();
    const event = (data) =>
      newEventRow({ workspaceId: "default", type: "a", origin: "published", data, dataBytes: 1 }, MOMENT);
    const twice = event("1");
    const large = Array.from({ length: 4 }, () => event("1".repeat(1_100_000)));
    const writing = transaction(({ events, together }) =>
      together([() => events.insert(large), () => events.insert([twice, twice]), () => events.insert([event("2")])]),
    );
    test.expect(await failureOf(writing)).toMatchObject({ code: "23505" });
    test.expect(await countRows(env, "events")).toBe(0);
  });

  it("leases are taken, renewed and released past rows that another transaction holds", async (test) => {
    const { env, outsider, open } = await setUp(test);
    const { queue } = (await open()).stores;
    await outsider.query("insert into leases values ('free', 'me', 0), ('held', 'me', 0)");
    await outsider.query("begin; select from leases where webhook_id = 'held' for update");

    test.expect(await queue.claim("me", ["free", "held"], 15_000)).toEqual(["free"]);
    await queue.release("me", ["free", "held"]);
    test
      .expect(await queryRows(env, "select webhook_id from leases where owner is null"))
      .toEqual([{ webhook_id: "free" }]);
  });

  it("counters wait for no open transaction, and read the same before and after folding", async (test) => {
    const { env, open } = await setUp(test);
    const { stores, transaction } = await open();
    const webhook = { workspaceId: "acme", webhookId: "wh_1" };
    const workspace = { ...webhook, webhookId: WHOLE_WORKSPACE };
    const hours = { since: 0, eachMs: HOUR_MS };
    const read = async () => [
      (await stores.counters.total(INSTALLATION)).pending,
      (await stores.counters.total(webhook)).pending,
      (await stores.counters.byPeriod(workspace, hours)).reduce((sum, row) => sum + row.pending, 0),
      (await stores.counters.responseTimes(webhook, hours)).reduce((sum, row) => sum + row.count, 0),
    ];
    await stores.counters.add(tallyOf(1));

    await transaction(async ({ counters }) => {
      await counters.add(tallyOf(10));
      await counters.fold();
      await transaction((other) => other.counters.add(tallyOf(100)), { lockWait: "brief" });
      await transaction((other) => other.counters.fold(), { lockWait: "brief" });
      test.expect(await read()).toEqual([101, 101, 101, 2]);
    });
    test.expect(await read()).toEqual([111, 111, 111, 3]);
    await stores.counters.fold();
    test.expect(await read()).toEqual([111, 111, 111, 3]);
    test.expect(await countRows(env, "delivery_count_changes")).toBe(0);
    test.expect(await countRows(env, "response_time_changes")).toBe(0);
  });
});
