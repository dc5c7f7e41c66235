import { statSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { startChild } from "@/testing/child";
import { hooklineBin, isolatedEnv } from "@/testing/hookline-process";
import { queryRows, runSql, sqliteFileOf } from "@/testing/rows";
import { holdAnswers } from "@/testing/scene";
import { stageOf } from "@/testing/stage";
import { temporaryFolder } from "@/testing/temporary-folder";
import { waitUntil } from "@/testing/wait";

const LIMIT_BYTES = 1024 * 1024;
/** Time for the loop to sweep twice and for the recorder to try five times. */
const WATCH_MS = 2_500;

/** Runs `hookline` in a stopped server's place. The system refuses its writes past `bytes` of any file. */
function startCramped(test, server, bytes, { args = "serve", log } = {}) {
  const cwd = temporaryFolder("cwd");
  const script = `ulimit -f ${bytes / 512} && exec "$0" "$1" ${args} ${log ? '>> "$2" 2>&1' : ""}`;
  const env = isolatedEnv({ ...server.env, PORT: new URL(server.url).port });
  const child = startChild("sh", ["-c", script, process.execPath, hooklineBin, log ?? ""], { cwd, env });
  test.onTestFinished(() => child.end("SIGKILL"));
  return child;
}

async function untilServing(server, child) {
  const responds = () => server.api("GET", "/api/health").catch(() => null);
  await waitUntil(async () => child.hasEnded() || (await responds()), { timeoutMs: 60_000 });
  expect(child.hasEnded(), child.output()).toBe(false);
}

/** Publishes until it is refused. Gives the ids of what was accepted. */
async function publishUntilRefused(server, event) {
  const accepted = [];
  while (accepted.length < 1_000) {
    const { status, headers, body } = await server.api("POST", "/events", event);
    if (status !== 202) {
      expect([status, headers.get("retry-after"), body.code]).toEqual([503, "2", "unavailable"]);
      return accepted;
    }
    accepted.push(body.id);
  }
  throw new Error("No publish was refused.");
}

/** From a database that takes writes, through one that does not, and back. */
async function expectToRideOut(stage, server, { fill, makeRoom }) {
  const answers = holdAnswers();
  const receiver = await stage.receiver(answers.respond);
  await server.api("POST", "/webhooks", { url: receiver.url, events: ["owed"], timeout_seconds: 60 });
  const events = Array(50).fill({ type: "owed", data: 1 });
  const owed = (await server.api("POST", "/events/batch", { events })).body.data.map((event) => event.id);
  await receiver.waitFor(1);

  const others = await fill();
  receiver.respondWith(200);
  answers.answerAll(200);
  await sleep(WATCH_MS);

  const arrived = () => receiver.requests.map((request) => request.headers["webhook-id"]).sort();
  expect(arrived()).toEqual([...new Set(arrived())]);
  expect((await server.api("GET", "/api/health")).status).toBe(503);
  expect((await server.api("GET", "/stats")).body).toMatchObject({ pending: 50, succeeded: 0 });

  await makeRoom();
  await waitUntil(async () => (await server.api("GET", "/stats")).body.succeeded === 50, { timeoutMs: 40_000 });
  expect(arrived()).toEqual(owed);
  const stored = (await queryRows(server.env, "select id from events order by id")).map((event) => event.id);
  expect(stored).toEqual([...owed, ...others]);
  await waitUntil(async () => (await server.api("POST", "/events", events[0])).status === 202);
  await waitUntil(async () => (await server.api("GET", "/api/health")).status === 200);
}

describe.concurrent("on a full disk", () => {
  it("SQLite answers 503, repeats no delivery, outlives its log file, and recovers", async (test) => {
    const stage = stageOf(test);
    const server = await stage.server();
    await server.stop();
    const log = `${temporaryFolder("log")}/hookline.log`;
    writeFileSync(log, Buffer.alloc(LIMIT_BYTES));
    await untilServing(server, startCramped(test, server, LIMIT_BYTES, { log }));

    await expectToRideOut(stage, server, {
      fill: async () => [
        ...(await publishUntilRefused(server, { type: "filler", data: "x".repeat(50_000) })),
        ...(await publishUntilRefused(server, { type: "filler", data: 1 })),
      ],
      // It is the write-ahead log that reached the limit. This process has none, and empties it.
      makeRoom: () => runSql(server.env, "pragma wal_checkpoint(TRUNCATE)"),
    });
  });

  it("PostgreSQL, which its host has made read-only, does the same", async (test) => {
    const stage = stageOf(test);
    const server = await stage.server({ engine: "postgres" });
    const name = new URL(server.env.DATABASE_URL).pathname.slice(1);
    const alter = (change) => runSql(server.env, `begin read write; alter database ${name} ${change}; commit`);

    await expectToRideOut(stage, server, {
      async fill() {
        await alter("set default_transaction_read_only = on");
        const others = `datname = '${name}' and pid <> pg_backend_pid() and backend_type = 'client backend'`;
        await runSql(server.env, `select pg_terminate_backend(pid, 5000) from pg_stat_activity where ${others}`);
        return publishUntilRefused(server, { type: "filler", data: 1 });
      },
      makeRoom: () => alter("reset default_transaction_read_only"),
    });
  });

  it("a start after a crash serves the history, and one with no room at all says why it cannot", async (test) => {
    const stage = stageOf(test);
    const server = await stage.server();
    const receiver = await stage.receiver(holdAnswers().respond);
    await server.api("POST", "/webhooks", { url: receiver.url });
    const { id } = (await server.api("POST", "/events", { type: "owed", data: "x".repeat(100_000) })).body;
    await receiver.waitFor(1);
    await server.kill();

    const logBytes = statSync(`${sqliteFileOf(server.env)}-wal`).size;
    const cramped = startCramped(test, server, Math.floor(logBytes / 512) * 512);
    await untilServing(server, cramped);
    expect((await server.api("GET", `/events/${id}`)).status).toBe(200);
    expect((await server.api("GET", "/api/health")).status).toBe(503);
    expect(await publishUntilRefused(server, { type: "filler", data: 1 })).toEqual([]);
    await cramped.end("SIGKILL");

    for (const args of ["serve", "db backup"]) {
      const refused = startCramped(test, server, 0, { args });
      expect([await refused.ended, refused.output()]).toEqual([1, expect.stringMatching(/^.*The disk is full.*\n$/)]);
    }
  });
});
