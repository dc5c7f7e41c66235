import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { openConnection } from "@/db/engines/sqlite/driver";
import { counterErrors } from "@/testing/counters";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { allRows, countRows, runSql, sqliteFileOf } from "@/testing/rows";
import { holdAnswers, openScene, upTo } from "@/testing/scene";
import { startSmtp } from "@/testing/smtp";
import { waitUntil } from "@/testing/wait";

const SECRET = "ann-lovelace-4711";
const personal = { type: "user.created", data: { name: SECRET }, metadata: { user: SECRET } };
const echo = (status) => (request, response) =>
  response.writeHead(status, { location: `/users/${SECRET}`, "x-seen": SECRET }).end(request.text);

async function tablesWithSecret(env) {
  const tables = Object.entries(await allRows(env));
  return tables.filter(([, rows]) => JSON.stringify(rows).includes(SECRET)).map(([name]) => name);
}

/** Its requests carry the metadata in a header. */
function addFormat({ call }) {
  const signature = { header: "X-Signature", value: "{{signature}}" };
  return call("formats_create", { name: "telling", signature, headers: { "X-User": "{{metadata.user}}" } });
}

describe.each(engines)("erasing an event on %s", (engine) => {
  it("leaves its text in no table, response or mail, and keeps what happened", async (context) => {
    const smtp = await startSmtp();
    context.onTestFinished(smtp.close);
    const clock = fakeClock();
    const env = { HOOKLINE_SMTP_URL: smtp.url, HOOKLINE_MAIL_FROM: "hooks@example.com" };
    const scene = await openScene({ engine, clock, env });
    const { call, subscribe } = scene;
    await addFormat(scene);
    await call("workspaces_update", { id: "default", notify_emails: ["ops@example.com"] });
    const arrived = await subscribe(echo(200), { format: "telling" });
    const redirected = await subscribe(echo(302), { retry_schedule: [] });
    const watcher = await subscribe(200, { events: ["webhook.failed"] });
    const inbox = await call("webhooks_create", { inbox: true });
    const [refusing, slow] = await Promise.all(
      upTo(2).map(() => call("webhooks_create", { pull: true, format: "telling" })),
    );
    const { id } = await call("events_publish", personal);
    await call("events_publish", { type: "other", data: "kept" });
    await scene.stepUntil(() => watcher.requests.length === 2);
    const [{ receipt }] = (await call("webhooks_pull", { id: refusing.id, limit: 1 })).data;
    await call("webhooks_ack", { id: refusing.id, failed: [receipt], reasons: { [receipt]: `No user ${SECRET}` } });
    const [held] = (await call("webhooks_pull", { id: slow.id, limit: 1 })).data;
    clock.advance(3_000);
    await scene.runtime.mailer.step();
    const holders = ["attempts", "events", "inbox_requests", "pull_leases", "webhook_health"];
    expect(await tablesWithSecret(scene.env)).toEqual(holders);

    await call("events_erase", { id });
    await call("events_erase_matching", { metadata: { user: SECRET } });
    await call("webhooks_ack", { id: slow.id, failed: [held.receipt], reasons: { [held.receipt]: SECRET } });
    // The other event's receivers repeat the same text.
    const other = (await call("events_list", { type: "other" })).data[0];
    for (const delivery of (await call("events_get", { id: other.id })).deliveries) {
      if (delivery.attempt_count > 0) await call("deliveries_erase_response", { id: delivery.id, number: 1 });
    }

    expect(await tablesWithSecret(scene.env)).toEqual([]);
    expect(smtp.mails).toHaveLength(1);
    expect(JSON.stringify([smtp.mails, watcher.received()])).not.toContain(SECRET);
    const event = await call("events_get", { id });
    expect(event).toMatchObject({ data: { text: "null" }, metadata: {}, erased_at: expect.any(String) });
    const stateOf = (webhook) => event.deliveries.find(({ webhook_id }) => webhook_id === webhook.id);
    expect([arrived, redirected, refusing].map(stateOf)).toMatchObject([
      { status: "succeeded", cancel_reason: null, erased_at: event.erased_at },
      { status: "failed", cancel_reason: null, last_attempt: { status_code: 302 } },
      { status: "failed", cancel_reason: "erased", next_attempt_at: null },
    ]);
    expect((await call("deliveries_get", { id: stateOf(arrived).id })).attempts).toMatchObject([
      { status_code: 200, request: { body: "" }, response: { body: "" } },
    ]);
    expect((await call("events_list", { type: "user.created" })).data).toMatchObject([{ preview: "" }]);
    expect((await call("inbox_get", { id: inbox.id })).requests).toMatchObject([
      { body: expect.stringContaining("kept") },
    ]);
    expect((await call("events_get", { id: other.id })).data.text).toBe('"kept"');
    expect((await call("audit_log_list", { action: "events_erase" })).data).toMatchObject([{ target: id }]);
    expect(await counterErrors(scene.env)).toEqual([]);
  });

  it("ends its deliveries for good: no retry, redelivery, recovery, listener or repeated key sends it", async () => {
    const scene = await openScene({ engine });
    const { call, subscribe } = scene;
    const ordered = await subscribe(500, { ordered: true, retry_schedule: [3_600] });
    const { id } = await call("events_publish", { ...personal, idempotency_key: "key" });
    await scene.publish();
    await scene.step();
    const [delivery] = await ordered.deliveries();
    await call("deliveries_redeliver", { id: delivery.id });
    const late = await subscribe();
    ordered.respondWith(200);

    await call("events_erase", { id });
    await call("events_erase", { id });
    const refusal = { details: { status: 409, code: "event_erased", detail: expect.stringContaining("erased") } };
    await expect(call("deliveries_redeliver", { id: delivery.id })).rejects.toMatchObject(refusal);
    await expect(call("deliveries_redeliver_many", { ids: [delivery.id] })).rejects.toMatchObject(refusal);
    expect(await call("webhooks_recover", { id: ordered.id, since: "2020-01-01" })).toEqual({ failed: 0, missed: 0 });
    expect(await call("webhooks_recover", { id: late.id, since: "2020-01-01" })).toEqual({ failed: 0, missed: 1 });
    expect(await call("events_publish", { ...personal, idempotency_key: "key" })).toMatchObject({ id });
    await expect(call("events_publish", { type: "else", data: 1, idempotency_key: "key" })).rejects.toMatchObject({
      details: { code: "idempotency_conflict" },
    });
    await scene.stepUntil(() => ordered.requests.length === 2 && late.requests.length === 1);

    expect([ordered.received(), late.received()]).toEqual([[personal.data, 0], [0]]);
    const heard = await call("events_listen", { since: "2020-01-01", wait_seconds: 0 });
    expect(heard.data.map(({ event_type }) => event_type)).toEqual(["order.paid"]);
    expect((await call("webhooks_get", { id: ordered.id })).stats).toMatchObject({ failed: 1, undelivered: 0 });
    expect((await call("webhooks_recovery", { id: ordered.id })).undelivered_since).toBeNull();
    expect(await tablesWithSecret(scene.env)).toEqual([]);
    expect(await counterErrors(scene.env)).toEqual([]);
  });

  it("also empties an attempt that was under way, and the request that was on its way into an inbox", async () => {
    const scene = await openScene({ engine });
    const answers = holdAnswers();
    const receiver = await scene.subscribe(answers.respond);
    await scene.call("webhooks_create", { inbox: true });
    const { id } = await scene.call("events_publish", personal);
    const { turns } = scene.runtime.services;
    let storeInInbox;
    vi.spyOn(turns, "run").mockImplementationOnce(
      (owner, work) => new Promise((resolve) => (storeInInbox = () => resolve(turns.run(owner, work)))),
    );
    const stepping = scene.step();
    await waitUntil(() => answers.waiting.length === 1 && storeInInbox);

    await scene.call("events_erase", { id });
    storeInInbox();
    echo(200)(receiver.requests[0], answers.waiting[0]);
    await stepping;

    expect(await receiver.deliveries()).toMatchObject([{ status: "succeeded", attempt_count: 1 }]);
    expect(await countRows(scene.env, "attempts")).toBe(2);
    expect(await tablesWithSecret(scene.env)).toEqual([]);
    expect(await counterErrors(scene.env)).toEqual([]);
  });

  it("never sends `null` for a large payload that is erased between the two reads of it", async () => {
    const scene = await openScene({ engine });
    const receiver = await scene.subscribe();
    const { id } = await scene.call("events_publish", { type: "large", data: "x".repeat(100_000) });
    const { events } = scene.runtime.services.database.stores;
    const read = vi.spyOn(events, "get").mockImplementationOnce(async () => {
      await scene.call("events_erase", { id });
      return events.get(id);
    });
    await scene.step();
    expect(read).toHaveBeenCalled();
    expect(receiver.requests).toEqual([]);
  });

  it("ends the deliveries that a large publish has still to write", async () => {
    const scene = await openScene({ engine });
    for (let count = 0; count < 3; count++) await scene.call("webhooks_create", { pull: true });
    const events = upTo(700).map((data) => ({ type: "a", data, metadata: { odd: String(data % 2) } }));
    await scene.call("events_publish_batch", { events });
    expect(await countRows(scene.env, "deliveries")).toBe(0);
    expect(await scene.call("events_erase_matching", { metadata: { odd: "1" } })).toMatchObject({ erased: 350 });
    await scene.step();
    expect(await scene.call("stats_get", {})).toMatchObject({ pending: 1_050, failed: 1_050 });
    expect(await countRows(scene.env, "deliveries where cancel_reason = 'erased'")).toBe(1_050);
    expect(await counterErrors(scene.env)).toEqual([]);
  });

  it("removes an inbox's requests that were stored without their delivery's id", async () => {
    const scene = await openScene({ engine });
    await scene.call("webhooks_create", { inbox: true });
    const { id } = await scene.call("events_publish", personal);
    await scene.step();
    await runSql(scene.env, "update inbox_requests set delivery_id = null");
    expect(await tablesWithSecret(scene.env)).toContain("inbox_requests");
    await scene.call("events_erase", { id });
    expect(await tablesWithSecret(scene.env)).toEqual([]);
  });
});

describe.each(engines)("erasing by metadata on %s", (engine) => {
  it("matches whole names and values exactly, whatever characters they have", async () => {
    const { call } = await openScene({ engine });
    const values = ["42", "421", "042", "%", "_", "a'b", 'a"b', "a\\b", "Ann", "ann", "é", "e\u0301", "😀", "\0", ""];
    const events = values.map((user) => ({ type: "a", data: { user: "42" }, metadata: { region: "eu", user } }));
    const lookalikes = [{ 'x"user': "42" }, { note: '"user":"42"' }, { User: "42" }];
    await call("events_publish_batch", {
      events: [...events, ...lookalikes.map((metadata) => ({ type: "b", data: 1, metadata }))],
    });
    const erase = async (metadata) => (await call("events_erase_matching", { metadata })).erased;

    expect(await erase({ user: "42", region: "us" })).toBe(0);
    for (const user of values) expect([user, await erase({ user, region: "eu" })]).toEqual([user, 1]);
    expect(await erase({ user: "42" })).toBe(0);
    await expect(erase({})).rejects.toMatchObject({ details: { status: 422 } });
    expect((await call("events_list", { type: "b" })).data.map((event) => event.erased_at)).toEqual([null, null, null]);
  });

  it("counts first, keeps to its workspace, and goes through a long history in steps", async () => {
    const scene = await openScene({ engine });
    const { call } = scene;
    for (const id of ["acme", "globex"]) await call("workspaces_create", { id });
    for (let batch = 0; batch < 9; batch++) {
      const events = upTo(1_000).map((index) => ({
        workspace: ["default", "acme", "globex", "acme"][index % 4],
        ...(index % 5 === 0 ? personal : { type: "other", data: index }),
      }));
      await call("events_publish_batch", { events });
    }
    const erase = (input) => call("events_erase_matching", { metadata: personal.metadata, ...input });

    expect(await erase({ workspace: "*", dry_run: true })).toEqual({ erased: 1_800, workspace: "*" });
    expect((await call("audit_log_list", { action: "events_erase_matching" })).data).toEqual([]);
    expect(await erase({})).toEqual({ erased: 450, workspace: "default" });
    expect(await erase({ workspace: "acme", dry_run: true })).toMatchObject({ erased: 900 });
    expect(await erase({ workspace: "*" })).toMatchObject({ erased: 1_350 });
    await expect(erase({ workspace: "nobody" })).rejects.toMatchObject({ details: { status: 404 } });

    expect(await countRows(scene.env, "events where erased_at is null")).toBe(7_200);
    expect(await tablesWithSecret(scene.env)).toEqual([]);
    expect((await call("audit_log_list", { action: "events_erase_matching" })).data).toMatchObject([
      { workspace: null, details: { metadata_names: ["user"], count: 1_350 } },
      { workspace: "default", details: { count: 450 } },
    ]);
  });
});

describe("the files of SQLite", () => {
  function filesWithSecret({ HOOKLINE_DATA_DIR: folder }) {
    return readdirSync(folder).filter((name) => readFileSync(`${folder}/${name}`).includes(SECRET));
  }

  async function eraseAmongOthers() {
    const scene = await openScene({ engine: "sqlite" });
    const receiver = await scene.subscribe((request, response) => response.end(request.text));
    const inbox = await scene.call("webhooks_create", { inbox: true });
    const sizes = upTo(60).map((index) => [1, 40, 200, 3_000][index % 4]);
    const events = sizes.flatMap((size) => [
      { ...personal, data: SECRET.repeat(size) },
      { type: "other", data: "x".repeat(size) },
    ]);
    await scene.call("events_publish_batch", { events });
    await scene.stepUntil(() => receiver.requests.length === events.length);
    await waitUntil(() =>
      scene.step().then(async () => (await scene.call("webhooks_get", { id: inbox.id })).stats.pending === 0),
    );
    expect(filesWithSecret(scene.env)).not.toEqual([]);
    return { ...scene, erase: () => scene.call("events_erase_matching", { metadata: personal.metadata }) };
  }

  it("lose the text while Hookline runs, also when a reader held the log at first", async () => {
    const { env, erase } = await eraseAmongOthers();
    const reader = openConnection(sqliteFileOf(env), { readonly: true });
    reader.exec("begin; select count(*) from events");
    const checkpoints = vi.spyOn(Object.getPrototypeOf(reader), "pragma");
    await erase();
    await waitUntil(() => checkpoints.mock.calls.some(([text]) => text.startsWith("wal_checkpoint")));
    checkpoints.mockRestore();
    expect(filesWithSecret(env)).not.toEqual([]);
    reader.close();
    await waitUntil(() => filesWithSecret(env).length === 0);
  });
});
