import { randomUUID } from "node:crypto";
import { closeSync, fsyncSync, openSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { sql } from "drizzle-orm";
import type { BetterSQLite3Database } from "drizzle-orm/better-sqlite3";
import { type Database, type DatabaseLocation, openEngine } from "@/db/database";
import type { Session } from "@/db/engine";
import { idBoundary } from "@/db/ids";
import type { Row } from "@/db/schema";
import { Stores } from "@/db/stores";
import type { EventRow } from "@/db/stores/events";
import type { DeliveryRow } from "@/db/stores/queue";
import { HOUR_MS, hourOf, startOfSlot, Tally } from "@/db/stores/tally";
import { newDeliveryRow, newEventRow } from "@/lib/delivery/publish/event-rows";
import type { Env } from "@/testing/hookline-process";
import { queryRows, runSql, sqliteFileOf } from "@/testing/rows";
import type { TestServer } from "@/testing/server";
import type { Traffic } from "./traffic";
import { KILOBYTE } from "./workload";

const MIGRATIONS = fileURLToPath(new URL("../drizzle", import.meta.url));
/** Old enough to be counted by the hour. */
const NEWEST_HOURS_AGO = 3;
/** Nothing that is written here has to survive a crash. The server sets its own again when it starts. */
const FAST_PRAGMAS = ["journal_mode = MEMORY", "synchronous = OFF", "secure_delete = OFF", "cache_size = -2000000"];

type Writer = Pick<Database, "stores" | "transaction">;

interface Recipient {
  workspaceId: string;
  webhookId: string;
  formatVersion: string;
}

/** Events that were all delivered at the first attempt, spread evenly over the last `days`. */
interface History {
  events: number;
  days: number;
  eventsPerCommit: number;
  withAttempts: boolean;
  eventOf(n: number): { data: string; idempotencyKey?: string; recipients: readonly Recipient[] };
}

/** Counts by the hour, as housekeeping would have left rows of this age. */
class HourlyTally extends Tally {
  override finish(): ReturnType<Tally["finish"]> {
    const rows = super.finish();
    for (const row of [...rows.counts, ...rows.times]) row.slot = hourOf(startOfSlot(row.slot));
    return rows;
  }
}

const REQUEST_HEADERS = JSON.stringify({
  "content-type": "application/json",
  "user-agent": "Hookline",
  "webhook-id": idBoundary("evt", 0).padEnd(26, "0"),
  "webhook-timestamp": "1700000000",
  "webhook-signature": `v1,${"A".repeat(43)}=`,
});
const RESPONSE_HEADERS = JSON.stringify({ date: new Date(0).toUTCString(), "content-length": "0" });

function attemptOf(delivery: DeliveryRow, time: number, durationMs: number): Row<"attempts"> {
  return {
    deliveryId: delivery.id,
    number: 1,
    trigger: "automatic",
    startedAt: time,
    durationMs,
    statusCode: 200,
    errorCode: null,
    errorMessage: null,
    formatVersion: delivery.formatVersion,
    responseTruncated: false,
    requestUrl: "https://customer.example.com/webhooks",
    requestHeaders: REQUEST_HEADERS,
    responseHeaders: RESPONSE_HEADERS,
    responseBody: "",
    workspaceId: delivery.workspaceId,
    loggedAt: time + durationMs,
  };
}

async function storeSome(stores: Stores, history: History, since: number, first: number): Promise<void> {
  const apartMs = ((history.days * 24 - NEWEST_HOURS_AGO) * HOUR_MS) / history.events;
  const events: EventRow[] = [];
  const deliveries: DeliveryRow[] = [];
  const attempts: Row<"attempts">[] = [];
  const tally = new HourlyTally();
  for (let n = first; n < Math.min(first + history.eventsPerCommit, history.events); n++) {
    const time = Math.floor(since + n * apartMs);
    const { data, idempotencyKey, recipients } = history.eventOf(n);
    const { workspaceId } = recipients[0] as Recipient;
    const event = newEventRow(
      { workspaceId, type: "order.paid", origin: "published", data, dataBytes: data.length, idempotencyKey },
      { micros: time * 1000, now: time },
    );
    event.deliveryCount = recipients.length;
    events.push(event);

    const startOfHour = hourOf(time) * HOUR_MS;
    const id = idBoundary("dlv", startOfHour);
    const durationMs = 20 + (n % 400);
    const outcome = { attemptCount: 1, scheduleUsed: 1, nextAttemptAt: null, lastAttemptAt: time };
    for (const to of recipients) {
      const delivery = Object.assign(newDeliveryRow(event, to, time), outcome, { status: "succeeded" });
      deliveries.push(delivery);
      if (history.withAttempts) attempts.push(attemptOf(delivery, time, durationMs));
      tally.count({ workspaceId, webhookId: to.webhookId, id }, "succeeded", 1);
      tally.attempt(to, { startedAt: startOfHour, durationMs, statusCode: 200, errorCode: null });
    }
  }
  await stores.events.insert(events);
  await stores.queue.enqueue(deliveries);
  await stores.queue.logAttempts(attempts);
  await stores.counters.add(tally);
}

async function store(database: Writer, history: History): Promise<void> {
  const since = Date.now() - history.days * 24 * HOUR_MS;
  for (let first = 0; first < history.events; first += history.eventsPerCommit) {
    await database.transaction((stores) => storeSome(stores, history, since, first));
    for (let hasMore = true; hasMore;) hasMore = await database.transaction(({ counters }) => counters.fold());
  }
}

async function allRecipients(env: Env): Promise<Recipient[]> {
  const webhooks = await queryRows<{ id: string; workspace_id: string }>(env, "select id, workspace_id from webhooks");
  // The version is read only to send a delivery or to show its attempts.
  return webhooks.map((row) => ({ workspaceId: row.workspace_id, webhookId: row.id, formatVersion: "" }));
}

/** Gives a new installation a month of events of 1 KB, delivered to its webhooks in turn. It stores no attempts. */
export async function storeHistory(database: Writer, env: Env, events: number): Promise<void> {
  const all = await allRecipients(env);
  await store(database, {
    events,
    days: 29,
    eventsPerCommit: 10_000,
    withAttempts: false,
    eventOf: (n) => ({ data: KILOBYTE(n), recipients: [all[n % all.length] as Recipient] }),
  });
}

/** Gives the traffic's customers that many deliveries of it, with their attempts and their events' keys. */
export async function storeTraffic(
  database: Writer,
  env: Env,
  { traffic, deliveries, days }: { traffic: Traffic; deliveries: number; days: number },
): Promise<void> {
  const all = await allRecipients(env);
  const byCustomer = traffic.webhooks.map((_, index) => all.filter(({ workspaceId }) => workspaceId === `w${index}`));
  const recipientsOf = (n: number): Recipient[] => byCustomer[traffic.customerOf(n)] as Recipient[];
  let events = 0;
  for (let owed = 0; owed < deliveries; events++) owed += recipientsOf(events).length;
  await store(database, {
    events,
    days,
    // Random keys make each commit rewrite much of their index.
    eventsPerCommit: 50_000,
    withAttempts: true,
    eventOf: (n) => ({ data: traffic.payloads(n), idempotencyKey: randomUUID(), recipients: recipientsOf(n) }),
  });
}

/** The engine's own transactions would sync a write-ahead log. */
function withoutLog(session: Session): Writer {
  const run = (text: string): unknown => (session.orm as unknown as BetterSQLite3Database).run(sql.raw(text));
  for (const pragma of FAST_PRAGMAS) run(`pragma ${pragma}`);
  const stores = new Stores(session);
  return {
    stores,
    async transaction(work) {
      run("begin");
      const result = await work(stores);
      run("commit");
      return result;
    },
  };
}

/** Stops the server while `write` adds rows. The API cannot publish into the past, and would take many minutes. */
export async function writeDirectly(
  { server }: { server: TestServer },
  write: (database: Writer, env: Env) => Promise<void>,
  { analyze = true } = {},
): Promise<void> {
  const { env } = server;
  await server.stop();
  const location: DatabaseLocation = env.DATABASE_URL
    ? { engine: "postgres", url: env.DATABASE_URL }
    : { engine: "sqlite", file: sqliteFileOf(env) };
  const engine = await openEngine(location, MIGRATIONS);
  const database: Writer =
    location.engine === "sqlite"
      ? withoutLog(engine.session)
      : {
          stores: new Stores(engine.session),
          transaction: (work) => engine.transaction((session) => work(new Stores(session))),
        };
  await write(database, env).finally(() => engine.close());
  // Autovacuum, or the kernel's writing back, would otherwise run in the middle of the measurements.
  if (location.engine === "sqlite") flush(location.file);
  else if (analyze) await runSql(env, "vacuum analyze");
  await server.restart();
}

function flush(file: string): void {
  const descriptor = openSync(file, "r+");
  fsyncSync(descriptor);
  closeSync(descriptor);
}
