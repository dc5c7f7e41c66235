import { describe, expect, test } from "vitest";
import { removeExpired } from "@/lib/auth/expiry";
import { SESSION_SECONDS } from "@/lib/auth/sessions";
import { addUser, bearer, request, signedIn } from "@/testing/access/callers";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { openHookline } from "@/testing/hookline";
import { countRows } from "@/testing/rows";
import { waitUntil } from "@/testing/wait";

const EVENT = { type: "order.paid", data: 1 };

describe("a cookie request that changes something", () => {
  const host = "localhost:3000";
  test.each<[string, Record<string, string>, number]>([
    ["from the public URL", { origin: "http://127.0.0.1:3000", host: "internal:80" }, 202],
    ["from another name of the same server", { origin: "http://localhost:3000", host }, 202],
    [
      "through a proxy that drops the port",
      { origin: "https://a.test:8443", host: "a.test", "sec-fetch-site": "same-origin" },
      202,
    ],
    [
      "through a proxy that says where it was sent",
      { origin: "https://a.test:8443", host, "x-forwarded-host": "a.test:8443", "x-forwarded-proto": "https" },
      202,
    ],
    ["from another site", { origin: "https://b.test", host, "sec-fetch-site": "cross-site" }, 403],
    [
      "from a neighbouring subdomain",
      { origin: "https://b.a.test", host: "a.test", "sec-fetch-site": "same-site" },
      403,
    ],
    ["from another port", { origin: "http://localhost:3001", host }, 403],
    ["from a sandboxed frame", { origin: "null", host }, 403],
    ["without an origin", { host }, 403],
  ])("%s", async (_name, headers, status) => {
    const hookline = await openHookline();
    const { cookie = "" } = await signedIn(hookline, await addUser(hookline, "a@example.com", "owner"));
    const answer = await request(hookline, { cookie, ...headers }, "events_publish", EVENT);
    expect([answer.status, JSON.parse(answer.text).code]).toEqual([
      status,
      status === 403 ? "wrong_origin" : undefined,
    ]);
    expect(await countRows(hookline.env, "events")).toBe(status === 403 ? 0 : 1);
  });
});

test("a key that is sent counts alone: the cookie beside it neither rescues nor strengthens it", async () => {
  const hookline = await openHookline();
  const cookie = await signedIn(hookline, await addUser(hookline, "a@example.com", "owner"));
  const { token } = await hookline.call("portal_links_create", { workspace: "default" });
  expect((await request(hookline, { ...cookie, ...bearer("hkp_ended") }, "webhooks_list")).status).toBe(401);
  expect((await request(hookline, { ...cookie, ...bearer(token) }, "settings_get")).status).toBe(403);
  // A proxy's own Basic authentication is not a key.
  expect((await request(hookline, { ...cookie, authorization: "Basic YTpi" }, "settings_get")).status).toBe(200);
});

test("another installation's cookie is refused", async () => {
  const [first, second] = [await openHookline(), await openHookline()];
  const cookie = await signedIn(first, await addUser(first, "a@example.com", "owner"));
  expect((await request(second, cookie, "session_get")).status).toBe(401);
});

test("a key revoked in one process stops in another", async () => {
  const first = await openHookline({ engine: "postgres" });
  const second = await openHookline({ env: first.env });
  const { id, key } = await first.call("api_keys_create", { name: "k", scope: "admin" });
  expect((await request(second, bearer(key), "events_publish", EVENT)).status).toBe(202);
  await first.call("api_keys_delete", { id });
  expect((await request(second, bearer(key), "webhooks_list")).status).toBe(401);
  await waitUntil(async () => (await request(second, bearer(key), "events_publish", EVENT)).status === 401);
});

describe.each(engines)("on %s", (engine) => {
  test("a key works in either header, and stops at once when it is revoked", async () => {
    const hookline = await openHookline({ engine });
    const { id, key } = await hookline.call("api_keys_create", { name: "k", scope: "publish" });
    const statuses = () =>
      Promise.all(
        [bearer(key), { authorization: `bearer  ${key} ` }, { "x-api-key": key }].map(
          async (credentials) => (await request(hookline, credentials, "events_publish", EVENT)).status,
        ),
      );
    expect(await statuses()).toEqual([202, 202, 202]);
    await hookline.call("api_keys_delete", { id });
    expect(await statuses()).toEqual([401, 401, 401]);
  });

  test("a key's last use is written once a minute", async () => {
    const clock = fakeClock();
    const hookline = await openHookline({ engine, clock });
    const { id, key, last_used_at } = await hookline.call("api_keys_create", { name: "k", scope: "publish" });
    const start = clock.now();
    async function lastUseAfter(milliseconds: number) {
      clock.set(start + milliseconds);
      await request(hookline, bearer(key), "events_publish", EVENT);
      return Date.parse((await hookline.call("api_keys_get", { id })).last_used_at ?? "") - start;
    }
    expect(last_used_at).toBeNull();
    expect([await lastUseAfter(0), await lastUseAfter(59_999), await lastUseAfter(60_000)]).toEqual([0, 0, 60_000]);
  });

  test("using a key, signing in and making a portal link leave every process's cache alone", async () => {
    const hookline = await openHookline({ engine });
    const { key } = await hookline.call("api_keys_create", { name: "k", scope: "admin" });
    await hookline.call("workspaces_put", { id: "acme", name: "Acme" });
    const revision = async () => (await hookline.runtime.services.database.stores.installation.get())?.revision;
    const before = await revision();
    await signedIn(hookline, await addUser(hookline, "a@example.com", "owner"));
    expect((await request(hookline, bearer(key), "workspaces_put", { id: "acme", name: "Acme" })).status).toBe(200);
    expect((await request(hookline, bearer(key), "portal_links_create", { workspace: "acme" })).status).toBe(201);
    expect(await revision()).toBe(before);
  });

  test("a bound key makes only keys that are bound like itself, and cannot see the others", async () => {
    const hookline = await openHookline({ engine });
    const unbound = await hookline.call("api_keys_create", { name: "all", scope: "read" });
    const bound = bearer(
      (await hookline.call("api_keys_create", { name: "k", scope: "admin", workspace: "default" })).key,
    );
    const create = (fields: object) =>
      request(hookline, bound, "api_keys_create", { name: "n", scope: "read", ...fields });
    expect(JSON.parse((await create({})).text).workspace).toBe("default");
    expect((await create({ workspace: null })).status).toBe(403);
    expect((await request(hookline, bound, "api_keys_delete", { id: unbound.id })).status).toBe(404);
    expect((await request(hookline, bound, "api_keys_list")).text).not.toContain(unbound.id);
  });

  test("sessions and links end when they expire, and their rows are then removed", async () => {
    const clock = fakeClock();
    const hookline = await openHookline({ engine, clock });
    const cookie = await signedIn(hookline, await addUser(hookline, "a@example.com", "owner"));
    const { token } = await hookline.call("portal_links_create", {
      workspace: "default",
      expires_in_seconds: SESSION_SECONDS,
    });
    await hookline.call("users_invite", { email: "b@example.com", role: "viewer" });
    async function state() {
      const answers = await Promise.all([cookie, bearer(token)].map((each) => request(hookline, each, "session_get")));
      await removeExpired(hookline.runtime.services);
      const rows = await Promise.all(
        ["sessions", "portal_links", "one_time_links"].map((name) => countRows(hookline.env, name)),
      );
      return [...answers.map(({ status }) => status), ...rows];
    }
    expect(await state()).toEqual([200, 200, 1, 1, 1]);
    clock.advance(SESSION_SECONDS * 1000 - 1);
    expect(await state()).toEqual([200, 200, 1, 1, 0]);
    clock.advance(1);
    expect(await state()).toEqual([401, 401, 0, 0, 0]);
  });
});
