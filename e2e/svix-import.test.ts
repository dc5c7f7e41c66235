import { Webhook } from "svix";
import { expect, it } from "vitest";
import { rawJson } from "@/lib/json";
import { newSecret, startFaultyRelay, SVIX_TOKEN } from "@/testing/svix-stand-in";
import { ESCAPES } from "./cli-workspace";
import { openImport } from "./svix-import-scene";

const counts = (given: object) => ({ created: 0, updated: 0, unchanged: 0, failed: 0, ...given });
const problem = (id: string, imported: boolean, reason: RegExp) =>
  expect.objectContaining({ id, imported, reason: expect.stringMatching(reason) });

it("copies everything, sends nothing, and then delivers by Svix's ids with Svix's secret", async () => {
  const { svix, server, sdk, receiver, run } = await openImport();
  const schemas = '{"1":{"type":"integer","maximum":9007199254740993},"2":{"type":"object"}}';
  svix.addType({ name: "Order.Paid", description: "Paid", deprecated: true, schemas: rawJson(schemas) });
  svix.addType({ name: "order.old", archived: true });
  const acme = svix.addApplication({ name: "Acme é😀", uid: "acme", metadata: { plan: "pro" } });
  const others = [1, 2, 3, 4].map(() => svix.addApplication().fields.id);
  const fields = {
    url: `${receiver.url}/a`,
    uid: "main",
    description: "Orders",
    channels: ["EU"],
    metadata: { a: "1" },
  };
  const older = { filterTypes: ["Order.Paid", "order.old"], rateLimit: 5 };
  const main = svix.addEndpoint(acme, { ...fields, ...older }, { headers: { "X-Team": "blue" } });
  const newer = { url: receiver.url + "/b", disabled: true, eventTypes: ["Order.Paid"], throttleRate: 7 };
  const rest = [1, 2, 3].map(() => svix.addEndpoint(acme, newer).fields.id);
  // It would hear of a built-in event, if the import raised one.
  await sdk.application.update(acme.fields.id, { name: "Acme" });
  await server.api("POST", "/webhooks", { workspace: acme.fields.id, url: receiver.url, events: ["webhook.*"] });

  const { code, stdout, stderr } = await run();
  expect(code).toBe(0);
  expect(stdout).toMatch(/event types +2 +0 +0 +0\napplications +4 +1 +0 +0\nendpoints +4 +0 +0 +0\n$/);
  expect(stderr).toContain("Applications: 5 of 5");
  expect(svix.requests.filter(({ method }) => method !== "GET")).toEqual([]);
  expect((await server.api("GET", "/events?workspace=*")).body.data).toEqual([]);
  expect(receiver.requests).toEqual([]);

  const type = await fetch(`${server.url}/svix/api/v1/event-type/Order.Paid`, {
    headers: { authorization: `Bearer ${server.apiKey}` },
  });
  expect(await type.text()).toContain(schemas);
  expect(await sdk.eventType.get("Order.Paid")).toMatchObject({ description: "Paid", deprecated: true });
  expect(await sdk.eventType.get("order.old")).toMatchObject({ archived: true });
  expect((await sdk.application.list()).data.map(({ id }) => id)).toEqual(["default", acme.fields.id, ...others]);
  expect(await sdk.application.get("acme")).toMatchObject({ name: "Acme é😀", metadata: { plan: "pro" } });
  expect(await sdk.endpoint.get("acme", "main")).toMatchObject({ ...fields, ...older, id: main.fields.id });
  const listed = (await sdk.endpoint.list("acme", { limit: 3 })).data;
  expect(listed).toMatchObject(rest.toReversed().map((id) => ({ id, disabled: true, throttleRate: 7 })));

  await sdk.message.create(acme.fields.id, { eventType: "Order.Paid", channels: ["EU"], payload: { id: 1 } });
  const [{ path, text, headers }] = await receiver.waitFor(1);
  expect([path, headers["x-team"], new Webhook(main.key).verify(text, headers)]).toEqual(["/a", "blue", { id: 1 }]);
});

it("writes nothing in a dry run, and says what it would do and leave", async () => {
  const { svix, server, receiver, report } = await openImport();
  svix.addType({ name: "a.b" });
  const endpoint = svix.addEndpoint(svix.addApplication(), { url: receiver.url }, { headers: { Authorization: "x" } });
  const relay = await startFaultyRelay(server.url, () => undefined);
  const one = counts({ created: 1 });
  const expected = { code: 4, event_types: one, applications: one, endpoints: one };
  const problems = [problem(endpoint.fields.id, true, /withholds.*authorization/)];
  expect(await report(["--dry-run"], { to: relay.url })).toMatchObject({ ...expected, dry_run: true, problems });
  expect(await report()).toMatchObject({ ...expected, dry_run: false, problems });

  Object.assign(endpoint, { key: newSecret(), headers: { "x-new": "1" } }).fields.description = "New";
  expect((await report(["--dry-run"], { to: relay.url })).endpoints).toEqual(counts({ updated: 1 }));
  expect(new Set(relay.requests.map(({ method }) => method))).toEqual(new Set(["GET"]));
});

it("writes nothing on a second run, follows changes on a third, and keeps headers that the user added", async () => {
  const { svix, server, sdk, receiver, report } = await openImport();
  svix.addType({ name: "a.b", description: "Ends with a space ", schemas: { 1: { type: "object" } } });
  const acme = svix.addApplication({ uid: "acme" });
  const headers = { Authorization: "Bearer old", "X-Gone": " padded ", "x-twice": "a", "X-Twice": "b" };
  const main = svix.addEndpoint(acme, { url: receiver.url, uid: "main", channels: ["b", "a"] }, { headers });
  const gone = svix.addEndpoint(acme, { url: receiver.url, disabled: true });
  expect((await report()).code).toBe(4);
  await sdk.endpoint.patchHeaders("acme", "main", { headers: { authorization: "Bearer mine" } });
  await sdk.endpoint.create("acme", { url: receiver.url, disabled: true });

  const relay = await startFaultyRelay(server.url, () => undefined);
  expect(await report([], { to: relay.url })).toMatchObject({ code: 0, endpoints: counts({ unchanged: 2 }) });
  expect(relay.requests.filter(({ method }) => method !== "GET")).toEqual([]);

  const earlierKey = main.key;
  Object.assign(main, { key: newSecret(), headers: { Authorization: "Bearer old", "X-New": "2" } });
  Object.assign(main.fields, { url: `${receiver.url}/moved`, channels: null });
  acme.endpoints.pop();
  const problems = [problem(gone.fields.id, true, /no longer/)];
  expect(await report()).toMatchObject({ code: 4, endpoints: counts({ updated: 1 }), problems });

  await sdk.message.create("acme", { eventType: "a.b", payload: {} });
  const [request] = await receiver.waitFor(1);
  expect(request).toMatchObject({ path: "/moved", headers: { authorization: "Bearer mine", "x-new": "2" } });
  expect(request.headers).not.toHaveProperty("x-gone");
  for (const key of [earlierKey, main.key]) expect(new Webhook(key).verify(request.text, request.headers)).toEqual({});

  await sdk.application.create({ name: "Made in Hookline" });
  svix.applications.pop();
  expect(await report()).toMatchObject({ code: 4, problems: [problem(acme.fields.id, true, /no longer/)] });
});

it("lists what it cannot bring, and brings the rest", async () => {
  const { svix, sdk, receiver, report } = await openImport();
  for (const name of ["..", "a..b", "webhook.failed", "user.made", "User.Made"]) svix.addType({ name });
  svix.addType({ name: "beta.only", featureFlag: "beta" });
  const taken = svix.addApplication({ uid: "default" });
  const foreign = svix.addApplication({ id: "customer-1" });
  const acme = svix.addApplication({ uid: "acme", name: "n".repeat(300), rateLimit: 9 });
  const add = (fields: object, rest = {}) => svix.addEndpoint(acme, { url: receiver.url, ...fields }, rest).fields.id;
  // Loopback too, but outside the network that this Hookline allows.
  const guarded = add({ url: `http://[::1]:${receiver.port}/` });
  const large = add({ metadata: { note: "m".repeat(10_000) } });
  const filtered = add({ filterTypes: ["user.made", "webhook.failed"] });
  const unfilterable = add({ filterTypes: ["a..b"] });
  const headed = add({}, { headers: { "x-kept": "1", cookie: "a=b", "content-type": "text/plain" } });
  const asymmetric = add({}, { key: `whpk_${"A".repeat(43)}=` });
  const transformed = add({}, { transformation: { enabled: true, code: "function handler() {}" } });
  const untransformed = add({}, { transformation: { enabled: false, code: "function handler() {}" } });

  const first = await report();
  expect(first).toMatchObject({
    code: 1,
    event_types: counts({ created: 2, failed: 4 }),
    applications: counts({ created: 1, failed: 2 }),
    endpoints: counts({ created: 6, failed: 2 }),
  });
  expect(first.problems).toEqual([
    problem("..", false, /cannot take the name/),
    problem("a..b", false, /cannot take the name/),
    problem("webhook.failed", false, /built.in/),
    problem("User.Made", false, /letter case/),
    problem("beta.only", true, /feature flags/),
    ...[/409: uid/, /endpoints are left out/].map((reason) => problem(taken.fields.id, false, reason)),
    ...[/only ids/, /endpoints are left out/].map((reason) => problem(foreign.fields.id, false, reason)),
    ...[/rate limit/, /name is cut/].map((reason) => problem(acme.fields.id, true, reason)),
    problem(guarded, false, /422: url/),
    problem(large, true, /Left out: metadata/),
    problem(filtered, true, /webhook.failed is left out of its filter/),
    problem(unfilterable, false, /any of the event types/),
    problem(headed, true, /header content-type is left out/),
    problem(asymmetric, true, /Ed25519.*disabled/),
    problem(transformed, true, /transformation.*disabled/),
  ]);
  expect((await sdk.endpoint.getHeaders("acme", headed)).headers).toEqual({ "x-kept": "1" });
  expect((await sdk.endpoint.get("acme", filtered)).filterTypes).toEqual(["user.made"]);
  const isDisabled = async (id: string) => (await sdk.endpoint.get("acme", id)).disabled;
  expect(await Promise.all([asymmetric, transformed, untransformed].map(isDisabled))).toEqual([true, true, false]);

  await sdk.endpoint.patch("acme", asymmetric, { disabled: false });
  const { key } = await sdk.endpoint.getSecret("acme", asymmetric);
  expect((await report()).endpoints).toEqual(counts({ unchanged: 6, failed: 2 }));
  expect(await Promise.all([asymmetric, transformed].map(isDisabled))).toEqual([false, true]);
  expect(await sdk.endpoint.getSecret("acme", asymmetric)).toEqual({ key });
});

it("prints no secret, and no control character of a customer's", async () => {
  const { svix, server, receiver, run } = await openImport();
  const application = svix.addApplication({ name: `Evil${ESCAPES}`, throttleRate: 1 });
  const refused = svix.addEndpoint(application, { url: `http://user:url-password@[::1]:${receiver.port}/url-token` });
  const short = svix.addEndpoint(application, { url: receiver.url }, { key: "whsec_c2hvcnQ=" });
  svix.addEndpoint(application, { url: receiver.url }, { headers: { "content-type": "header-value" } });
  for (const args of [[], ["--json"]]) {
    const { stdout, stderr } = await run(args);
    expect(stdout).toContain("Evil\\u001b]0;title");
    for (const hidden of [
      SVIX_TOKEN,
      server.apiKey,
      refused.key,
      short.key,
      "url-password",
      "url-token",
      "header-value",
    ]) {
      expect(stdout + stderr).not.toContain(hidden);
    }
    expect(stdout + stderr).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u);
  }
});
