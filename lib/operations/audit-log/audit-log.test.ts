import { describe, expect, test } from "vitest";
import { keyActor } from "@/lib/auth/actor";
import { engines } from "@/testing/engines";
import { openHookline } from "@/testing/hookline";
import { runSql } from "@/testing/rows";

describe.each(engines)("on %s", (engine) => {
  test("entries say who changed what, newest first, and can be filtered and paged", async () => {
    const { call } = await openHookline({ engine });
    const robot = keyActor({ id: "key_1", name: "Robot", scope: "admin", workspaceId: null });
    await call("workspaces_create", { id: "acme" });
    const { id } = await call("webhooks_create", { workspace: "acme", inbox: true }, robot);
    await call("webhooks_update", { id, active: false });
    await call("settings_update", { retention_days: 7 });
    const actions = async (filter: object) => (await call("audit_log_list", filter)).data.map(({ action }) => action);

    expect((await call("audit_log_list", { actor_id: robot.id })).data).toMatchObject([
      { actor: { kind: "api_key", name: "Robot" }, action: "webhooks_create", workspace: "acme", target: id },
    ]);
    expect(await actions({ target: id })).toEqual(["webhooks_update", "webhooks_create"]);
    expect(await actions({ workspace: "acme", action: "workspaces_create" })).toEqual(["workspaces_create"]);
    expect(await actions({ until: "2020-01-01" })).toEqual([]);
    const { next_cursor: cursor } = await call("audit_log_list", { limit: 2, since: "2020-01-01" });
    expect(await actions({ cursor })).toEqual(["webhooks_create", "workspaces_create"]);
  });

  test("a change whose entry cannot be written is not made", async () => {
    const { call, env } = await openHookline({ engine });
    await runSql(env, "alter table audit_log rename to elsewhere");
    await expect(call("api_keys_create", { name: "k", scope: "admin" })).rejects.toThrow();
    await expect(call("portal_links_create", { workspace: "default" })).rejects.toThrow();
    expect((await call("api_keys_list", {})).data).toEqual([]);
    expect((await call("portal_links_list", { workspace: "default" })).data).toEqual([]);
  });
});
