import { randomBytes } from "node:crypto";
import { describe, expect, test } from "vitest";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { allRows } from "@/testing/rows";
import { upTo } from "@/testing/scene";
import { serveSvix } from "@/testing/svix";

const URL = "http://127.0.0.1:9/hook";
const newKey = () => randomBytes(24).toString("base64");

test("what is not supported or not valid is a 422 that names the field as Svix does", async () => {
  const { send } = await serveSvix();
  await send("POST", "/app/acme/endpoint", { url: URL, uid: "e" });
  const message = { eventType: "a", payload: {} };
  const cases: [string, unknown, string][] = [
    ["POST /app", { name: "A", throttleRate: 5 }, "body.throttleRate"],
    ["POST /app", { name: "A", colour: "red" }, "body.colour"],
    ["POST /app", { name: "A", uid: "a b" }, "body.uid"],
    ["POST /app", "{", "body"],
    ["POST /app", [], "body"],
    ["GET /app?exclude_apps_with_no_endpoints=true", undefined, "query.exclude_apps_with_no_endpoints"],
    ["GET /app?iterator=nonsense", undefined, "query.iterator"],
    ["GET /app/acme?expand=1", undefined, "query.expand"],
    ["POST /app/acme/endpoint", { url: "ftp://a" }, "body.url"],
    ["POST /app/acme/endpoint", { url: URL, version: 2 }, "body.version"],
    ["POST /app/acme/endpoint", { url: URL, secret: `whsk_${newKey()}` }, "body.secret"],
    ["POST /app/acme/endpoint", { url: URL, filterTypes: ["a b"] }, "body.eventTypes"],
    ["POST /app/acme/endpoint", { url: URL, filterTypes: ["a"], eventTypes: ["b"] }, "body.eventTypes"],
    ["PUT /app/acme/endpoint/e/headers", { headers: { "svix-id": "1" } }, "body.headers.svix-id"],
    ["POST /app/acme/msg", { ...message, tags: ["a"] }, "body.tags"],
    ["POST /app/acme/msg", { ...message, deliverAt: "2030-01-01T00:00:00Z" }, "body.deliverAt"],
    ["POST /app/acme/msg", { ...message, payloadRetentionPeriod: 5 }, "body.payloadRetentionPeriod"],
    ["POST /app/acme/msg", { ...message, transformationsParams: { a: 1 } }, "body.transformationsParams.a"],
    ["POST /app/acme/msg", { ...message, eventType: "a b" }, "body.eventType"],
    ["POST /app/acme/msg", { ...message, payload: [] }, "body.payload"],
    ["GET /app/acme/msg?tag=a", undefined, "query.tag"],
    ["GET /app/acme/attempt/endpoint/e?with_msg=true", undefined, "query.with_msg"],
    ["GET /app/acme/attempt/endpoint/e?iterator=1", undefined, "query.iterator"],
    ["POST /event-type", { name: "a", description: "", featureFlags: ["beta"] }, "body.featureFlags"],
    ["POST /auth/app-portal-access/acme", { capabilities: ["ManageEndpoint"] }, "body.capabilities.0"],
    ["POST /auth/app-portal-access/acme", { expiry: 0 }, "body.expiry"],
  ];
  for (const [route, body, place] of cases) {
    const response = await send(...route.split(" "), body);
    const detail = [{ loc: place.split("."), msg: expect.any(String), type: "value_error" }];
    expect.soft([response.status, response.body], route).toEqual([422, { detail }]);
  }
  const defaults = { tags: [], deliverAt: null, payloadRetentionPeriod: 90, channels: null, application: null };
  expect((await send("POST", "/app/acme/msg/", { ...message, ...defaults })).status).toBe(202);
});

test("every other error is JSON with a code and a detail", async () => {
  const { send } = await serveSvix();
  const large = { eventType: "a", payload: { text: "x".repeat(1_050_000) } };
  const cases: [Promise<Awaited<ReturnType<typeof send>>>, number, string][] = [
    [send("GET", "/app", undefined, { authorization: "Bearer wrong" }), 401, "authentication_failed"],
    [send("GET", "/stream"), 404, "not_found"],
    [send("GET", "/app/*/endpoint"), 404, "not_found"],
    [send("GET", "/app/%ff"), 404, "not_found"],
    [send("GET", "/app/a%00"), 404, "not_found"],
    [send("POST", "/app/nobody/endpoint", { url: URL }), 404, "not_found"],
    [send("DELETE", "/app"), 405, "method_not_allowed"],
    [send("DELETE", "/app/default"), 409, "conflict"],
    [send("POST", "/app/acme/msg", large), 413, "payload_too_large"],
  ];
  for (const [sent, status, code] of cases) {
    const response = await sent;
    expect([response.status, response.body]).toEqual([status, { code, detail: expect.any(String) }]);
    expect(response.headers.get("content-type")).toBe("application/json");
  }
  expect((await cases[6][0]).headers.get("allow")).toBe("GET, POST");
});

test("a secret and header values can be read only for an endpoint that was created here", async () => {
  const { svix, send, call } = await serveSvix();
  const key = newKey();
  const headers = { "X-Team": "blue", "X-Api-Key": "hidden" };
  const endpoint = await svix.endpoint.create("acme", { url: URL, secret: key, headers });
  expect(await svix.endpoint.getSecret("acme", endpoint.id)).toEqual({ key: `whsec_${key}` });
  expect(await svix.endpoint.getHeaders("acme", endpoint.id)).toEqual({
    headers: { "X-Team": "blue" },
    sensitive: ["X-Api-Key"],
  });
  const audit = (await call("audit_log_list", { target: endpoint.id })).data;
  expect(audit.map(({ action }) => action)).toEqual([
    "webhooks_read_headers",
    "webhooks_read_secret",
    "webhooks_create",
  ]);
  expect(JSON.stringify([audit, await call("webhooks_get", { id: endpoint.id })])).not.toMatch(/blue|whsec_/);

  const importedId = `ep_${"1".repeat(27)}`;
  const own = await call("webhooks_create", { workspace: "acme", url: URL, headers, imported_id: importedId });
  const path = `/app/acme/endpoint/${importedId}`;
  expect((await send("PUT", path, { url: URL, secret: newKey() })).status).toBe(200);
  expect((await send("PATCH", path, { uid: "mine" })).status).toBe(200);
  expect((await send("POST", `${path}/secret/rotate`, {})).body).toEqual({ key: expect.stringMatching(/^whsec_/) });
  expect((await send("GET", `${path}/secret`)).status).toBe(403);
  expect((await send("GET", `${path}/headers`)).body).toEqual({ headers: {}, sensitive: Object.keys(headers) });
  await expect(call("webhooks_update", { id: own.id, secret_readable: true })).rejects.toThrow("Unknown field");
});

describe.each(engines)("on %s", (engine) => {
  test("a PUT keeps the ids that Svix gave, and can be repeated", async () => {
    const { svix, send, call, receiver, stepUntil } = await serveSvix({ engine });
    const hook = await receiver();
    const [appId, endpointId] = ["app", "ep"].map((prefix) => `${prefix}_1srOrx2ZWZBpBUvZwXKQmoEYga2`);
    const endpoint = { url: hook.url, uid: "main", secret: `whsec_${newKey()}` };
    for (const status of [201, 200]) {
      const app = await send("PUT", `/app/${appId}`, { name: "Globex", uid: "globex" });
      expect([app.status, app.body.id]).toEqual([status, appId]);
      const saved = await send("PUT", `/app/globex/endpoint/${endpointId}`, endpoint);
      expect([saved.status, saved.body.id]).toEqual([status, endpointId]);
    }
    expect(await svix.endpoint.getSecret(appId, "main")).toEqual({ key: endpoint.secret });
    await call("events_publish", { workspace: "globex", type: "a", data: {} });
    await stepUntil(() => hook.requests.length === 1);
    expect((await svix.messageAttempt.listByEndpoint(appId, endpointId)).data).toMatchObject([{ endpointId }]);
  });

  test("a POST with an idempotency key is done once in 12 hours, and its stored response is encrypted", async () => {
    const clock = fakeClock();
    const { svix, send, call, env } = await serveSvix({ engine, clock });
    const keyed = { "idempotency-key": "one" };
    const create = (body: object, headers = {}) => send("POST", "/app/acme/endpoint", body, { ...keyed, ...headers });
    expect((await create({ url: "ftp://a" })).status).toBe(422);
    const repeats = await Promise.all(upTo(3).map(() => create({ url: URL })));
    expect(repeats.map(({ status, text }) => [status, text])).toEqual(Array(3).fill([201, repeats[0].text]));
    expect((await create({ url: `${URL}/other` })).status).toBe(409);
    expect((await svix.endpoint.list("acme")).data).toHaveLength(1);

    const { key } = await call("api_keys_create", { name: "Other", scope: "admin" });
    expect((await create({ url: URL }, { authorization: `Bearer ${key}` })).text).not.toBe(repeats[0].text);
    clock.advance(12 * 3600_000);
    expect((await create({ url: URL })).text).not.toBe(repeats[0].text);

    const { body } = await send("POST", "/auth/app-portal-access/acme", {}, keyed);
    expect((await send("POST", "/auth/app-portal-access/acme", {}, keyed)).body).toEqual(body);
    expect(JSON.stringify(await allRows(env))).not.toContain(body.token);
  });
});
