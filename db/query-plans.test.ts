import { Worker } from "node:worker_threads";
import pg from "pg";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { timelineAttempts, timelineDeliveries, timelineEvents } from "@/lib/contracts/operations/unlisted";
import { readConfig } from "@/lib/runtime/config";
import { engines } from "@/testing/engines";
import { testOwner } from "@/testing/hookline";
import { openScene, upTo } from "@/testing/scene";
import { openConnection } from "./engines/sqlite/driver";

const LABELS = { uid: "uid", channels: ["eu"] };
const LARGE_TABLE = /\b(?:deliveries|events|attempts)\b/;

/** For each engine: catches the queries that `action` makes, and gives the steps of their plans on large tables. */
const planners = {
  async sqlite(env, action, table = LARGE_TABLE) {
    const statements = Object.getPrototypeOf(openConnection(":memory:").prepare("select 1"));
    const spies = [vi.spyOn(statements, "all"), vi.spyOn(statements, "run")];
    const scans = vi.spyOn(Worker.prototype, "postMessage");
    await action();
    const queries = spies.flatMap(({ mock }) => mock.calls.map((values, index) => [mock.contexts[index], values]));
    const reader = openConnection(readConfig(env).database.file, { readonly: true });
    onTestFinished(() => void reader.close());
    reader.function("text_matches", { varargs: true }, () => 0);
    queries.push(...scans.mock.calls.map(([{ sql, params }]) => [{ database: reader, source: sql }, params]));
    vi.restoreAllMocks();
    return queries
      .filter(([{ source }]) => table.test(source))
      .flatMap(([{ database, source }, values]) => database.prepare(`explain query plan ${source}`).all(...values))
      .filter(({ detail }) => /^(?:SCAN|SEARCH) (?:deliveries|events|attempts|delivery_counts|d|e)\b/.test(detail))
      .map(({ detail }) => ({
        index: /INDEX (\w+)/.exec(detail)?.[1],
        wide: !/\(.*[=<>]/.test(detail) && !/_manual/.test(detail),
      }));
  },

  async postgres(env, action) {
    const { mock } = vi.spyOn(pg.Client.prototype, "query");
    await action();
    const queries = mock.calls.map(([query, values]) => [query.text ?? query, values]);
    vi.restoreAllMocks();
    const client = new pg.Client(env.DATABASE_URL);
    await client.connect();
    const steps = [];
    const walk = (node) => {
      const read = (node["Actual Rows"] + (node["Rows Removed by Filter"] ?? 0)) * node["Actual Loops"];
      const name = node["Index Name"] ?? node["Relation Name"] ?? "";
      if (/^(?:deliveries|events|attempts)/.test(name)) steps.push({ index: node["Index Name"], wide: read > 1_000 });
      node.Plans?.forEach(walk);
    };
    for (const [text, values] of queries.filter(([text]) => LARGE_TABLE.test(text) && !/^\s*insert/.test(text))) {
      await client.query("begin");
      walk((await client.query(`explain (analyze, format json) ${text}`, values)).rows[0]["QUERY PLAN"][0].Plan);
      await client.query("rollback");
    }
    await client.end();
    return steps;
  },
};

describe.each(engines)("query plans on %s", (engine) => {
  it("reach the large tables through an index made for the query", async () => {
    const { subscribe, publish, call, step, env, runtime } = await openScene({ engine });
    onTestFinished(() => void vi.restoreAllMocks());
    // The rare webhook, type and statuses are the oldest, which is the worst case for a list that is newest first.
    const rare = await subscribe(500, { events: "rare", retry_schedule: [] });
    await subscribe(200, { events: "rare" });
    const event = await call("events_publish", { type: "rare", data: 1, idempotency_key: "key", ...LABELS });
    await step();
    const [busy] = await Promise.all(upTo(4).map((index) => subscribe(200, { events: "common", ordered: index > 2 })));
    for (let count = 0; count < 10; count++) await publish(500, { type: "common" });
    const [delivery] = await rare.deliveries();
    if (engine === "postgres") {
      const client = new pg.Client(env.DATABASE_URL);
      await client.connect();
      await client.query("analyze").finally(() => client.end());
    }

    const list = (input) => () => call("deliveries_list", input);
    const { queue, feeds, pruning } = runtime.services.database.stores;
    const read = (mode) => () =>
      queue.read([{ webhookId: busy.id, mode, limit: 64, except: [] }], {
        by: Date.now(),
        firstAttemptsBy: Date.now(),
      });
    const until = new Date(Date.parse(event.created_at) + 1).toISOString();
    const stretch = { workspace: "default", ascending: false, reversed: false, with_content: true };
    const timeline = (operation, input) => () => runtime.invoke(operation, testOwner, { ...stretch, ...input });
    const cases = {
      "the log, oldest first": [list({ order: "oldest" }), "deliveries_by_workspace"],
      "events, oldest first": [() => call("events_list", { order: "oldest" }), "events_by_workspace"],
      "an event by uid": [() => call("events_get", { workspace: "default", id: "uid" }), "events_by_uid"],
      "Svix's messages": [timeline(timelineEvents, {}), "events_by_workspace"],
      "Svix's messages by type": [timeline(timelineEvents, { types: ["rare", "none"] }), "events_by_type"],
      "Svix's messages by channel": [timeline(timelineEvents, { channel: "eu" }), "events_with_channels"],
      "an endpoint's messages by channel": [
        timeline(timelineDeliveries, { webhook: rare.id, channel: "eu" }),
        "deliveries_by_webhook",
        "events_with_channels",
      ],
      "an endpoint's attempts": [timeline(timelineAttempts, { webhook: rare.id }), "attempts_by_workspace"],
      "a message's attempts": [timeline(timelineAttempts, { event: event.id }), "sqlite_autoindex_attempts_1"],
      "the log": [list({}), "deliveries_by_workspace"],
      "the log by status": [list({ status: "failed" }), "deliveries_by_workspace"],
      "the log by webhook": [list({ webhook_id: rare.id }), "deliveries_by_webhook"],
      "the log by webhook and status": [list({ webhook_id: busy.id, status: "failed" }), "deliveries_by_webhook"],
      "the log by type": [list({ event_type: "rare" }), "deliveries_by_type"],
      "the log by type, failed": [
        list({ event_type: "common", status: "failed" }),
        "deliveries_by_workspace",
        "deliveries_by_type",
      ],
      "the log by a rare type, pending": [list({ event_type: "rare", status: "pending" }), "deliveries_by_type"],
      "the log by a rare type and a busy webhook": [
        list({ event_type: "rare", webhook_id: busy.id }),
        "deliveries_by_type",
      ],
      "the log by a common type and a quiet webhook": [
        list({ event_type: "common", webhook_id: rare.id }),
        "deliveries_by_webhook",
        "deliveries_by_type",
      ],
      "the log by type, succeeded": [list({ event_type: "rare", status: "succeeded" }), "deliveries_by_type"],
      "the log by period": [list({ until }), "deliveries_by_workspace"],
      "the log by event": [list({ event_id: event.id }), "sqlite_autoindex_deliveries_1"],
      "the log by event and webhook": [
        list({ event_id: event.id, webhook_id: busy.id }),
        "sqlite_autoindex_deliveries_1",
      ],
      "the log by event and status": [list({ event_id: event.id, status: "pending" }), "sqlite_autoindex_deliveries_1"],
      "the log by event and type": [
        list({ event_id: event.id, event_type: "common" }),
        "sqlite_autoindex_deliveries_1",
      ],
      "all workspaces' log by status": [list({ workspace: "*", status: "failed" }), "deliveries_by_workspace"],
      "all workspaces' log by type": [list({ workspace: "*", event_type: "rare" }), "deliveries_by_type"],
      "all workspaces' log by type, failed": [
        list({ workspace: "*", event_type: "common", status: "failed" }),
        "deliveries_by_workspace",
      ],
      "all workspaces' log by period": [list({ workspace: "*", until }), "sqlite_autoindex_deliveries_1"],
      "all workspaces' events": [() => call("events_list", { workspace: "*", until }), "sqlite_autoindex_events_1"],
      "all workspaces' events by type": [() => call("events_list", { workspace: "*", type: "rare" }), "events_by_type"],
      "all workspaces' statistics": [
        () => call("stats_get", { workspace: "*" }),
        "deliveries_due",
        "deliveries_by_webhook",
      ],
      "a search of events": [() => call("events_list", { q: "1", until }), "events_by_workspace"],
      "a search of a type": [() => call("events_list", { q: "1", type: "rare" }), "events_by_type"],
      "a search of the log": [list({ q: "1", until }), "events_by_workspace", "deliveries_by_workspace"],
      "a search of all workspaces' log": [list({ workspace: "*", q: "1", until }), "sqlite_autoindex_events_1"],
      "a recovery's progress": [() => call("webhooks_recovery", { id: busy.id }), "deliveries_by_webhook"],
      cancelling: [() => call("webhooks_cancel", { id: rare.id }), "deliveries_by_webhook"],
      events: [() => call("events_list", { until }), "events_by_workspace"],
      "events by type": [() => call("events_list", { type: "rare" }), "events_by_type"],
      "events by key": [() => call("events_list", { idempotency_key: "key" }), "events_by_idempotency_key"],
      "an event": [() => call("events_get", { id: event.id }), "sqlite_autoindex_deliveries_1"],
      "a delivery": [() => call("deliveries_get", { id: delivery.id }), "sqlite_autoindex_attempts_1"],
      search: [() => call("search_find", { q: "key" }), "events_by_idempotency_key"],
      statistics: [() => call("stats_get", {}), "deliveries_by_workspace"],
      "a repeated publish": [
        () => call("events_publish", { type: "rare", data: 1, idempotency_key: "key", ...LABELS }),
        "events_by_idempotency_key",
        "events_by_uid",
      ],
      "new attempts": [() => call("deliveries_watch", {}), "attempts_by_workspace", "deliveries_by_workspace"],
      "news for long polls": [() => feeds.newestMarks(["default"]), "attempts_by_workspace", "events_by_workspace"],
      "new events": [() => call("events_listen", {}), "events_by_workspace"],
      "the oldest due delivery": [() => runtime.metrics.scrape(), "deliveries_due"],
      "the sweep": [() => queue.findDueWebhooks("owner", Date.now()), "deliveries_due", "deliveries_manual"],
      "due deliveries": [read("due"), "deliveries_due"],
      "the first delivery": [read("first"), "deliveries_by_webhook"],
      redeliveries: [read("manual"), "deliveries_manual"],
      recording: [
        step,
        "sqlite_autoindex_deliveries_1",
        "deliveries_due",
        "deliveries_manual",
        "deliveries_by_webhook",
      ],
      erasing: [() => call("events_erase", { id: event.id }), "sqlite_autoindex_attempts_1"],
      "looking for old events": [
        () => pruning.oldEvents("default", { after: "", before: Date.parse(until) }, 500),
        "events_by_workspace",
      ],
      "the next workspaces to prune": [() => pruning.oldestEvents("", 20), "events_by_workspace"],
    };
    for (const [name, [action, index, ...alsoUses]] of Object.entries(cases)) {
      const steps = await planners[engine](env, action);
      expect.soft(steps.length, name).toBeGreaterThan(0);
      const wide = steps.filter((one) => one.wide);
      expect.soft(wide, name).toEqual([]);
      // PostgreSQL chooses by its statistics, so there the rows that it read are the judge.
      if (engine !== "sqlite") continue;
      const used = steps.map((one) => one.index);
      expect.soft(used, name).toContain(index);
      // Any other index than these and the primary keys would be walked for as long as the history is.
      const others = used.filter((one) => ![index, ...alsoUses].includes(one) && !one?.startsWith("sqlite_autoindex"));
      expect.soft(others, name).toEqual([]);
    }
  }, 90_000);
});

it("SQLite finds the busiest workspaces without reading older counters", async () => {
  const { runtime, env } = await openScene({ engine: "sqlite" });
  onTestFinished(() => void vi.restoreAllMocks());
  const lastDay = { since: Date.now() - 86_400_000, eachMs: 3_600_000 };
  const busiest = () => runtime.services.database.stores.counters.busiest(lastDay, 10);
  const steps = await planners.sqlite(env, busiest, /\bdelivery_counts\b/);
  expect(steps).toEqual(upTo(4).map(() => ({ index: "delivery_counts_of_workspaces", wide: false })));
});
