import { describe, expect, test } from "vitest";
import { keyActor } from "@/lib/auth/actor";
import { engines } from "@/testing/engines";
import { openScene, upTo } from "@/testing/scene";

describe.each(engines)("on %s", (engine) => {
  test("a workspace's uid works in place of its id, and no two workspaces share a name", async () => {
    const { call } = await openScene({ engine });
    await call("workspaces_create", { id: "w1", uid: "acme", metadata: { plan: "pro" } });
    await expect(call("workspaces_create", { id: "acme" })).rejects.toMatchObject({ details: { status: 409 } });
    for (const uid of ["acme", "w1"])
      await expect(call("workspaces_create", { id: "w2", uid })).rejects.toThrow("uid: Another workspace");
    expect(await call("workspaces_put", { id: "acme", name: "A" })).toMatchObject({
      id: "w1",
      metadata: { plan: "pro" },
    });
    expect((await call("api_keys_create", { name: "k", scope: "read", workspace: "acme" })).workspace).toBe("w1");
    const bound = keyActor({ id: "key", name: "k", scope: "admin", workspaceId: "w1" });
    const event = { workspace: "acme", type: "a", data: 1 };
    expect((await call("events_publish", { ...event, uid: "e1" }, bound)).workspace).toBe("w1");
    expect((await call("events_list", { workspace: "acme", q: "e1" })).data).toMatchObject([{ uid: "e1" }]);

    await call("workspaces_update", { id: "acme", uid: null });
    await call("workspaces_create", { id: "w2", uid: "acme" });
    expect((await call("events_publish", event)).workspace).toBe("w2");
    await expect(call("events_publish", event, bound)).rejects.toThrow("There is no workspace");
  });

  test("lists go in either order, and a cursor pages backwards under the other", async () => {
    const { call, publish } = await openScene({ engine });
    for (const n of upTo(3)) await call("workspaces_create", { id: `w${n}` });
    for (const n of upTo(4)) await call("webhooks_create", { inbox: true, events: n === 0 ? "*" : "other" });
    await publish(4);
    for (const name of ["workspaces_list", "webhooks_list", "events_list", "deliveries_list"] as const) {
      const ids = async (input: object) => (await call(name, input)).data.map(({ id }) => id);
      const newest = await ids({});
      expect(await ids({ order: "oldest" }), name).toEqual(newest.toReversed());
      const cursor = (await call(name, { limit: 3 })).next_cursor;
      expect(await ids({ order: "oldest", cursor }), name).toEqual([newest[1], newest[0]]);
    }
    await expect(call("events_list", { order: "oldest", workspace: "*" })).rejects.toThrow("always newest first");
  });
});

test("a portal does not list an archived event type, which is still delivered", async () => {
  const { call, runtime } = await openScene({});
  await call("event_types_put", { name: "old.type", archived: true });
  const { token } = await call("portal_links_create", { workspace: "default" });
  const portal = await runtime.authenticator.actorForKey(token, { cached: false });
  const listed = async (actor?: typeof portal) =>
    JSON.stringify(await call("event_types_list", {}, actor)).includes("old.type");
  expect([await listed(), await listed(portal)]).toEqual([true, false]);
  await call("webhooks_create", { inbox: true });
  expect((await call("events_publish", { type: "old.type", data: 1 })).delivery_count).toBe(1);
});
