import fs, { statSync, symlinkSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, it, onTestFinished, vi } from "vitest";
import { openScene } from "@/testing/scene";
import { countRows, sqliteFileOf } from "@/testing/rows";
import { temporaryFolder } from "@/testing/temporary-folder";
import { waitUntil } from "@/testing/wait";
import { isOutage } from "../../errors";
import { openConnection } from "./driver";
import { LogSync } from "./log-sync";

/** A real disk cannot be made to wait or to fail. Each sync waits in `held` until it is called, with an error or none. */
function holdSyncs() {
  const { fdatasync } = fs;
  const held = [];
  const spy = vi.spyOn(fs, "fdatasync").mockImplementation((descriptor, done) => {
    held.push((error) => (error ? done(error) : fdatasync(descriptor, done)));
  });
  syncBuiltinESMExports();
  function release() {
    spy.mockRestore();
    syncBuiltinESMExports();
    for (const end of held.splice(0)) end();
  }
  onTestFinished(release);
  return { held, release };
}

function open(rewrite = () => true, file = join(temporaryFolder("log-sync"), "test.db")) {
  const connection = openConnection(file);
  connection.exec("pragma journal_mode = WAL; pragma synchronous = NORMAL; create table events (id)");
  const log = new LogSync(connection, rewrite);
  onTestFinished(() => log.close().then(() => void connection.close()));
  function commit() {
    const sync = log.beforeCommit();
    connection.exec("insert into events values (1)");
    return sync();
  }
  return { log, commit };
}

it("gives commits that arrive during a sync one later sync between them", async () => {
  const { log, commit } = open();
  const { held } = holdSyncs();
  const synced = [];
  const commits = [1, 2, 3].map((number) => commit().then(() => synced.push(number)));
  expect([held.length, log.lastSyncedEvent]).toEqual([1, 0]);

  held.shift()();
  await waitUntil(() => held.length === 1);
  expect([synced, log.lastSyncedEvent]).toEqual([[1], 1]);

  held.shift()();
  await Promise.all(commits);
  expect(held).toEqual([]);
  expect(log.lastSyncedEvent).toBeGreaterThanOrEqual(3);
});

it("trusts nothing after a failed sync until the log has been written again", async () => {
  let canRewrite = false;
  const { log, commit } = open(() => canRewrite);
  const { held, release } = holdSyncs();
  const failing = commit().catch(isOutage);
  held.shift()(new Error("EIO"));
  release();
  expect(await failing).toBe(true);
  await expect(commit()).rejects.toThrow("could not be synced");
  await expect(log.synced()).rejects.toThrow("could not be synced");
  expect(log.lastSyncedEvent).toBe(0);

  canRewrite = true;
  await log.synced();
  expect(log.lastSyncedEvent).toBeGreaterThanOrEqual(2);
});

it("finds the log of a database that is a symbolic link", async () => {
  const [real, link] = ["real", "link"].map((name) => join(temporaryFolder(name), "test.db"));
  symlinkSync(real, link);
  const { log, commit } = open(undefined, link);
  await commit();
  expect(log.logBytes).toBe(statSync(`${real}-wal`).size);
});

it("neither accepts an event, nor its repeat, nor sends it before it is on the disk", async () => {
  const { subscribe, call, env, runtime } = await openScene({ engine: "sqlite" });
  const { id: webhookId } = await subscribe(200);
  const due = { by: Infinity, firstAttemptsBy: Infinity };
  const queued = async () =>
    (await runtime.services.database.stores.queue.read([{ webhookId, mode: "due", limit: 99, except: [] }], due))[0];
  const accepted = [];
  const events = [{ type: "a", data: 1, idempotency_key: "key" }, ...Array(19).fill({ type: "a", data: 2 })];
  const publish = () => call("events_publish_batch", { events }).then(({ data }) => accepted.push(data[0].id));

  const { release } = holdSyncs();
  const first = publish();
  await waitUntil(async () => (await countRows(env, "events")) === 20);
  const lookUp = runtime.services.database.stores.events
    .findNamed("idempotency_key", [{ workspaceId: "default", name: "key" }])
    .then(([{ id }]) => accepted.push(id));
  await nextTurn();
  expect([accepted, await queued()]).toEqual([[], []]);

  // SQLite itself syncs an urgent commit, and with it all that came before.
  await runtime.services.database.transaction(({ probe }) => probe.rehearsePublish(), { isUrgent: true });
  expect(await queued()).toHaveLength(20);

  release();
  await Promise.all([first, lookUp]);
  expect(accepted).toEqual([accepted[0], accepted[0]]);
});

it("starts the log again before SQLite would make a checkpoint on the main thread", async () => {
  const { call, env } = await openScene({ engine: "sqlite" });
  let longest = 0;
  for (let count = 0; count < 70; count++) {
    await call("events_publish_batch", { events: Array(20).fill({ type: "a", data: "x".repeat(50_000) }) });
    longest = Math.max(longest, statSync(`${sqliteFileOf(env)}-wal`).size);
  }
  expect(longest).toBeLessThan(52 * 1024 * 1024);
  expect(await countRows(env, "events")).toBe(1_400);
});
