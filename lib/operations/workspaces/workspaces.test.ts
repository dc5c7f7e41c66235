import { describe, expect, test } from "vitest";
import { keyActor } from "@/lib/auth/actor";
import { bearer, request } from "@/testing/access/callers";
import { addTenant } from "@/testing/access/tenants";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { openHookline } from "@/testing/hookline";
import { allRows } from "@/testing/rows";

const refusal = (status: number, fields: object = {}) => ({ details: { status, ...fields } });

test.each(["", "..", "a/b", "a b", "ä", "a".repeat(129)])("%j is refused as an id", async (id) => {
  const { call } = await openHookline();
  await expect(call("workspaces_create", { id })).rejects.toMatchObject(refusal(422, { errors: [{ path: "id" }] }));
});

describe.each(engines)("on %s", (engine) => {
  test("a change keeps the fields that it does not name, and null clears one", async () => {
    const { call } = await openHookline({ engine });
    const id = "auth0|Ada@example.com";
    const notify_emails = ["Ops@example.com", "ops@example.com"];
    await call("workspaces_create", { id, format: "GitHub", max_webhooks: 3, notify_emails });
    await call("workspaces_update", { id, max_webhooks: null });
    expect(await call("workspaces_get", { id })).toMatchObject({
      name: id,
      format: "github",
      max_webhooks: null,
      notify_emails: ["ops@example.com"],
    });
    expect((await call("webhooks_create", { workspace: id, inbox: true })).format).toBe("github");
    await expect(call("workspaces_update", { id, format: "nope" })).rejects.toMatchObject(
      refusal(422, { errors: [{ path: "format" }] }),
    );
    await expect(call("workspaces_create", { id })).rejects.toMatchObject(refusal(409));
    await expect(call("workspaces_update", { id: "nope" })).rejects.toMatchObject(refusal(404));
    await expect(call("workspaces_delete", { id: "default" })).rejects.toMatchObject(refusal(409));
  });

  test("PUTs at once create the workspace once", async () => {
    const hookline = await openHookline({ engine });
    const key = bearer((await hookline.call("api_keys_create", { name: "k", scope: "admin" })).key);
    const answers = await Promise.all([1, 2, 3].map(() => request(hookline, key, "workspaces_put", { id: "a|b" })));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 201]);
  });

  test("pages hold each workspace once, newest first, also those of one millisecond", async () => {
    const clock = fakeClock(Date.now() + 60_000);
    const { call } = await openHookline({ engine, clock });
    for (const id of ["z", "B", "a", "c"]) await call("workspaces_create", { id });
    clock.advance(1);
    await call("workspaces_create", { id: "m" });
    const ids = [];
    for (let cursor: string | null | undefined; cursor !== null;) {
      const page = await call("workspaces_list", { limit: 2, cursor });
      ids.push(...page.data.map(({ id }) => id));
      cursor = page.next_cursor;
    }
    expect(ids).toEqual(["m", "z", "c", "a", "B", "default"]);
  });

  test("publishing to an unknown workspace says how to create it", async () => {
    const { call } = await openHookline({ engine });
    await expect(call("events_publish", { workspace: "acme", type: "a", data: 1 })).rejects.toMatchObject(
      refusal(422, { code: "unknown_workspace", detail: expect.stringContaining("POST /workspaces") }),
    );
  });

  test("the webhook limit holds when two processes create at once", async () => {
    const first = await openHookline({ engine });
    const second = await openHookline({ env: first.env, role: "command" });
    await first.call("workspaces_create", { id: "acme", max_webhooks: 3 });
    // Two connections of one thread cannot wait for each other's lock on an SQLite file.
    const processes = engine === "postgres" ? [first, second] : [first, first];
    const creates = processes.flatMap(({ call }) =>
      [1, 2, 3, 4, 5].map(() => call("webhooks_create", { workspace: "acme", inbox: true })),
    );
    const outcomes = (await Promise.allSettled(creates)).map((each) =>
      "reason" in each ? each.reason.details.code : "created",
    );
    expect(outcomes.sort()).toEqual([...Array(3).fill("created"), ...Array(7).fill("webhook_limit")]);
  });

  test("a deleted workspace is gone at once, and nothing of it comes back with its id", async () => {
    const clock = fakeClock();
    const hookline = await openHookline({ engine, clock });
    const { call, runtime, env } = hookline;
    const { workspace, webhook, event, delivery } = await addTenant(hookline, "acme");
    const kept = await addTenant(hookline, "globex");
    const { key } = await call("api_keys_create", { name: "k", scope: "admin", workspace });
    const { token } = await call("portal_links_create", { workspace });
    const { portalLinks } = runtime.services.database.stores;
    const [link] = await portalLinks.listLive((await runtime.services.registry.workspace(workspace))!, 0, { limit: 1 });

    async function expectAllGone() {
      for (const each of [key, token])
        expect((await request(hookline, bearer(each), "webhooks_list")).status).toBe(401);
      await expect(call("webhooks_get", { id: webhook })).rejects.toMatchObject(refusal(404));
      await expect(call("events_get", { id: event })).rejects.toMatchObject(refusal(404));
      await expect(call("deliveries_get", { id: delivery })).rejects.toMatchObject(refusal(404));
    }
    await call("workspaces_delete", { id: workspace });
    // As if another process had been making this link during the deletion.
    await portalLinks.insert(link!);
    await expectAllGone();
    await expect(call("workspaces_put", { id: workspace })).rejects.toThrow("still being removed");

    clock.advance(10 * 60_000);
    await runtime.housekeeper.run();
    const holding = Object.entries(await allRows(env)).filter(([, rows]) => JSON.stringify(rows).includes(workspace));
    expect(holding.map(([name]) => name)).toEqual(["audit_log", "portal_links"]);

    await call("workspaces_create", { id: workspace });
    await expectAllGone();
    expect((await call("portal_links_list", { workspace })).data).toEqual([]);
    const successor = keyActor({ id: "key_new", name: "new", scope: "admin", workspaceId: workspace });
    expect((await call("audit_log_list", {}, successor)).data).toMatchObject([{ action: "workspaces_create" }]);
    expect((await call("deliveries_get", { id: kept.delivery })).status).toBe("succeeded");
  });
});
