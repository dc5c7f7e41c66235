import { describe, expect, it } from "vitest";
import { counterErrors } from "@/testing/counters";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { countRows, queryRows } from "@/testing/rows";
import { openScene, upTo } from "@/testing/scene";
import { STEP_ROWS } from "./step-size";

const DAY_MS = 86_400_000;

describe.each(engines)("retention periods on %s", (engine) => {
  async function open() {
    const clock = fakeClock();
    const scene = await openScene({ engine, clock });
    return {
      ...scene,
      afterDays(days) {
        clock.advance(days * DAY_MS);
        return scene.runtime.housekeeper.run();
      },
      async workspacesWithEvents() {
        const rows = await queryRows(scene.env, "select distinct workspace_id from events order by 1");
        return rows.map((row) => row.workspace_id);
      },
    };
  }

  it("keep each workspace's history for its own period, or for that of Settings", async () => {
    const { call, step, afterDays, workspacesWithEvents, env } = await open();
    const periods = { brief: 2, long: 90, usual: null, ...Object.fromEntries(upTo(45).map((n) => [`w${n}`, 1])) };
    for (const [id, retention_days] of Object.entries(periods)) await call("workspaces_create", { id, retention_days });
    await call("webhooks_create", { workspace: "brief", inbox: true });
    await call("events_publish_batch", {
      events: Object.keys(periods).map((workspace) => ({ workspace, type: "a", data: 1 })),
    });
    await step();

    await afterDays(1.5);
    expect(await workspacesWithEvents()).toEqual(["brief", "long", "usual"]);
    expect(await countRows(env, "inbox_requests")).toBe(1);
    await afterDays(1);
    expect(await workspacesWithEvents()).toEqual(["long", "usual"]);
    expect(await countRows(env, "inbox_requests")).toBe(0);
    await afterDays(60);
    expect(await workspacesWithEvents()).toEqual(["long"]);

    expect(await call("workspaces_update", { id: "long", name: "Long" })).toMatchObject({ retention_days: 90 });
    expect(await call("workspaces_update", { id: "long", retention_days: null })).toMatchObject({
      retention_days: null,
    });
    await afterDays(0);
    expect(await workspacesWithEvents()).toEqual([]);
    expect(await counterErrors(env)).toEqual([]);
  });

  it("fail what waits for a disabled webhook, and keep it recoverable for one more period", async () => {
    const scene = await open();
    const { call, afterDays, env } = scene;
    const [recovered, forgotten, enabled] = await Promise.all(upTo(3).map(() => scene.subscribe()));
    await call("webhooks_update", { id: enabled.id, events: ["rare"] });
    await scene.publish(200);
    await scene.publish(1, { type: "rare", first: 200 });
    for (const { id } of [recovered, forgotten]) await call("webhooks_update", { id, active: false });

    await afterDays(29);
    expect(await countRows(env, "deliveries where status = 'pending'")).toBe(403);
    // As after an upgrade: they are far older than two periods when housekeeping first looks.
    await afterDays(371);
    expect((await recovered.deliveries())[0]).toMatchObject({ status: "failed", cancel_reason: "retention" });
    expect(await enabled.deliveries()).toMatchObject([{ status: "pending" }]);
    expect((await call("webhooks_get", { id: forgotten.id })).stats).toMatchObject({ pending: 0, undelivered: 201 });

    await afterDays(29);
    await call("webhooks_update", { id: recovered.id, active: true });
    await scene.stepUntil(() => enabled.requests.length === 1);
    expect(recovered.requests).toEqual([]);
    const { undelivered_since: since } = await call("webhooks_recovery", { id: recovered.id });
    expect(await call("webhooks_recover", { id: recovered.id, since })).toMatchObject({ failed: 201 });
    await scene.stepUntil(() => recovered.requests.length === 201);
    expect((await recovered.deliveries())[0]).toMatchObject({ status: "succeeded", cancel_reason: null });
    expect(await counterErrors(env)).toEqual([]);

    await afterDays(31);
    expect(await countRows(env, "events")).toBe(0);
    expect(await counterErrors(env)).toEqual([]);
  });

  it("do not let a redelivery that waits for a disabled webhook keep its event", async () => {
    const scene = await open();
    const receiver = await scene.subscribe();
    await scene.publish();
    await scene.step();
    await scene.call("deliveries_redeliver", { id: (await receiver.deliveries())[0].id });
    await scene.call("webhooks_update", { id: receiver.id, active: false });
    await scene.afterDays(31);
    expect(await countRows(scene.env, "events")).toBe(0);
  });

  it("keep the audit log for ever, until it is given a period", async () => {
    const { call, afterDays, env, runtime } = await open();
    await call("workspaces_create", { id: "first" });
    const { audit } = runtime.services.database.stores;
    const [entry] = await audit.getMany((await audit.list({ limit: 1 })).map(({ id }) => id));
    for (const copy of upTo(STEP_ROWS)) await audit.append({ ...entry, id: `${entry.id}${copy}` });
    await afterDays(4_000);
    await call("workspaces_create", { id: "second" });
    await afterDays(5);
    expect(await countRows(env, "audit_log")).toBe(STEP_ROWS + 2);

    await call("settings_update", { audit_retention_days: 10 });
    await afterDays(0);
    expect((await call("audit_log_list", {})).data.map(({ target }) => target)).toEqual(["settings", "second"]);
  });
});
