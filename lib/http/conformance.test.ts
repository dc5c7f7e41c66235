import { Ajv2020 } from "ajv/dist/2020";
import addFormats from "ajv-formats";
import { describe, expect, it } from "vitest";
import { prepareRequest } from "@/lib/client/request";
import { exampleInputOf } from "@/lib/contracts/openapi/examples";
import { operations, operationsByName } from "@/lib/contracts/operations";
import { setCurrentRuntime } from "@/lib/runtime/current";
import { prepareFirstRun } from "@/lib/runtime/first-run";
import { serveScene } from "@/testing/api";
import { engines } from "@/testing/engines";
import { handleSignIn } from "./sign-in/handler";

const tokenIn = (text) => /hkl_\w+/.exec(text)[0];
const bearer = (key) => ({ authorization: `Bearer ${key}` });

/** The document lets answers gain fields. Here a field that it does not name is a fault. */
function closed(document) {
  return JSON.parse(JSON.stringify(document), (_key, value) =>
    value?.type === "object" && value.properties && value.required ? { additionalProperties: false, ...value } : value,
  );
}

async function signIn(runtime, { email, password }) {
  setCurrentRuntime(runtime);
  const origin = runtime.services.environment.publicUrl;
  const cookiesOf = (response) => response.headers.getSetCookie().map((cookie) => cookie.split(";")[0]);
  const start = await handleSignIn(new Request(`${origin}/api/auth/csrf`));
  const body = new URLSearchParams({ ...(await start.json()), email, password });
  const headers = { origin, cookie: cookiesOf(start).join("; ") };
  const done = await handleSignIn(
    new Request(`${origin}/api/auth/callback/credentials`, { method: "POST", headers, body }),
  );
  return { origin, cookie: cookiesOf(done).join("; ") };
}

/** Sends an operation's example, with `changes`, and holds the answer to the document that the server gives. */
async function openChecker({ url, apiKey }) {
  const { paths, components } = closed(await (await fetch(`${url}/api/openapi.json`)).json());
  const ajv = addFormats(new Ajv2020({ strict: false }));
  const succeeded = new Set();
  async function send(
    name,
    changes = {},
    { headers = bearer(apiKey), status = undefined, body: text = undefined } = {},
  ) {
    const operation = operationsByName[name];
    const { method, target, body } = prepareRequest(operation, { ...exampleInputOf(operation), ...changes });
    const response = await fetch(url + target, { method, headers, body: text ?? body });
    const answer = await response.text();
    expect(response.status, `${name}: ${answer}`).toBe(status ?? operation.status ?? 200);
    const listed = paths[operation.path][method.toLowerCase()].responses[response.status];
    expect(listed, `${name} lists ${response.status}`).toBeDefined();
    if (response.ok) succeeded.add(name);
    const { content } = listed.$ref ? components.responses[listed.$ref.split("/").at(-1)] : listed;
    if (!content) return expect(answer).toBe("");
    ajv.validate({ ...content[response.headers.get("content-type")].schema, components }, JSON.parse(answer));
    expect.soft(ajv.errors, name).toBeNull();
    return JSON.parse(answer);
  }
  return { send, succeeded };
}

async function walkSending({ step, subscribe }, send) {
  const since = "2020-01-01";
  const refusing = await subscribe(500, { retry_schedule: [], filter: { "data.order": [1042] }, headers: { a: "b" } });
  const { id } = await send("webhooks_create", { url: undefined, inbox: true });
  await send("event_types_put");
  const event = await send("events_publish");
  await send("events_publish", {}, { status: 200 });
  await send("events_publish_batch");
  await step();
  await send("events_get", { id: event.id });
  await send("search_find", { q: event.id });
  expect((await send("events_listen", { since })).data).toHaveLength(2);
  expect((await send("deliveries_watch", { since })).data).toHaveLength(4);
  const [failed] = (await send("deliveries_list")).data;
  await send("deliveries_get", { id: failed.id });
  await send("deliveries_redeliver", { id: failed.id });
  await send("deliveries_redeliver_many", { ids: [failed.id] });
  await send("deliveries_erase_response", { id: failed.id });
  await send("events_erase", { id: failed.event_id });
  await send("events_erase_matching");
  await send("webhooks_test", { id: refusing.id });
  await send("webhooks_recover", { id, since });
  await send("webhooks_cancel", { id });
  for (const name of ["inbox_get", "inbox_update"]) await send(name, { id });
  for (const verb of ["get", "test", "update", "rotate_secret", "recovery", "deliveries", "verification_code"]) {
    await send(`webhooks_${verb}`, { id });
  }
  for (const name of ["webhooks_list", "events_list", "stats_get", "checklist_get", "outbox_get"]) await send(name);
  await send("webhooks_delete", { id });
  const pulling = { id: (await send("webhooks_create", { url: undefined, pull: true })).id };
  await send("events_publish", { idempotency_key: undefined });
  const [{ receipt }] = (await send("webhooks_pull", pulling)).data;
  await send("webhooks_ack", { ...pulling, receipts: [receipt] });
  await send("webhooks_rotate_pull_token", pulling);
  for (const verb of ["get", "import", "export", "list", "delete"]) await send(`event_types_${verb}`);
  await send("event_types_list_sources");
  await send("event_types_delete_source", { workspace: "default" });
  for (const verb of ["create", "put", "get", "list", "preview", "delete"]) await send(`formats_${verb}`);
}

async function walkAccess({ runtime }, send) {
  await send("setup_complete", {}, { headers: bearer(tokenIn(await prepareFirstRun(runtime))) });
  const owner = { headers: await signIn(runtime, exampleInputOf(operationsByName.setup_complete)) };
  const { id } = await send("users_invite", { email: "bo@example.com" }, owner);
  const invited = { headers: bearer(tokenIn((await send("users_create_link", { id }, owner)).url)) };
  for (const name of ["invitations_get", "invitations_accept"]) await send(name, {}, invited);
  for (const name of ["users_update", "users_delete"]) await send(name, { id }, owner);
  for (const name of ["users_list", "settings_update", "settings_get", "account_get", "account_change_password"]) {
    await send(name, {}, owner);
  }
  await send("workspaces_put", { id: "new" }, { status: 201 });
  for (const verb of ["create", "put", "update", "get", "list"]) await send(`workspaces_${verb}`);
  const link = await send("portal_links_create");
  await send("portal_links_list");
  await send("portal_links_delete", { id: link.id });
  const key = await send("api_keys_create");
  await send("api_keys_list");
  await send("webhooks_list", {}, { headers: bearer(key.key), status: 403 });
  for (const name of ["api_keys_get", "api_keys_delete"]) await send(name, { id: key.id });
  for (const name of ["portal_links_delete_all", "workspaces_delete", "session_get", "audit_log_list"])
    await send(name);
}

describe.each(engines)("the OpenAPI document on %s", (engine) => {
  it("has an example of every operation that works, and describes the real answer", async () => {
    const scene = await serveScene({ engine });
    const { send, succeeded } = await openChecker(scene);
    await walkSending(scene, send);
    await walkAccess(scene, send);
    expect([...succeeded].sort()).toEqual(operations.map(({ name }) => name).sort());

    await send("events_publish", {}, { body: "{", status: 400 });
    await send("events_publish", {}, { headers: {}, status: 401 });
    await send("webhooks_get", {}, { status: 404 });
    await send("events_publish", { data: "other" }, { status: 409 });
    await send("events_publish", { data: "x".repeat(2 ** 20) }, { status: 413 });
    await send("webhooks_create", { url: "ftp://127.0.0.1/" }, { status: 422 });
  }, 90_000);
});
