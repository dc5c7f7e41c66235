import { describe, expect, test } from "vitest";
import { bearer } from "@/testing/access/callers";
import { BOUND_CALLERS, CALLERS } from "@/testing/access/permission-table";
import { SVIX_PERMISSION_TABLE } from "@/testing/access/svix-table";
import { addCallers } from "@/testing/access/tenants";
import { engines } from "@/testing/engines";
import { fakeClock } from "@/testing/fake-clock";
import { serveSvix } from "@/testing/svix";
import { svixRoutes } from ".";

const MARKS: Record<number, string> = { 200: "Y", 201: "Y", 202: "Y", 204: "Y", 401: "x", 403: "-", 404: "?" };
const SHORT = { A: "/app/{app}", E: "/app/{app}/endpoint/{endpoint}", M: "/app/{app}/msg/{message}" };
const HEADER_VALUE = "only-for-admin-keys";

const rows = SVIX_PERMISSION_TABLE.trim()
  .split("\n")
  .slice(1)
  .map((line) => {
    const [method, short, ...cells] = line.split(/\s+/);
    const path = short.replace(/^[AEM]/, (letter) => SHORT[letter]);
    return { name: `${method} ${short}`, method, path, sides: cells.join("").split("|") };
  });

async function openWorld(engine: (typeof engines)[number]) {
  const clock = fakeClock();
  const scene = await serveSvix({ engine, clock });
  const { svix, step } = scene;
  const { url } = await scene.receiver();
  await svix.eventType.create({ name: "order.paid", description: "" });
  async function addTenant(uid: string) {
    const { id: workspace } = await svix.application.getOrCreate({ name: uid, uid });
    const { id: endpoint } = await svix.endpoint.create(uid, { url });
    const { id: message } = await svix.message.create(uid, { eventType: "order.paid", payload: {} });
    await step();
    const [{ id: attempt }] = (await svix.messageAttempt.listByMsg(uid, message)).data;
    return { workspace, app: uid, endpoint, message, attempt };
  }
  const [own, other] = [await addTenant("acme"), await addTenant("globex")];
  const callers = await addCallers(scene, clock, own);

  let count = 0;
  const headers = { headers: { "X-Team": HEADER_VALUE } };
  const bodies = {
    "POST /app": () => ({ name: "New" }),
    "PUT A": ({ app }) => ({ name: app, uid: app }),
    "POST A/endpoint": () => ({ url }),
    "PUT E": () => ({ url }),
    "PUT E/headers": () => headers,
    "PATCH E/headers": () => headers,
    "POST E/recover": () => ({ since: "2020-01-01T00:00:00Z" }),
    "POST E/send-example": () => ({ eventType: "order.paid" }),
    "POST A/msg": () => ({ eventType: "order.paid", payload: {} }),
    "POST /event-type": () => ({ name: `new.${++count}`, description: "" }),
    "PUT /event-type/{name}": () => ({ description: "" }),
  };
  async function request({ name, method, path }, tenant, credentials, { keepsIds = false } = {}) {
    const ids = { ...tenant, name: "order.paid" };
    if (name === "DELETE A") ids.app = (await svix.application.create({ name: "Doomed" })).id;
    if (name === "DELETE E" && !keepsIds) ids.endpoint = (await svix.endpoint.create(tenant.app, { url })).id;
    if (name === "DELETE M/content" && !keepsIds)
      ids.message = (await svix.message.create(tenant.app, { eventType: "order.paid", payload: {} })).id;
    const filled = path.replace(/\{(\w+)\}/g, (_, field) => ids[field]);
    const sent = { authorization: "", ...credentials };
    return { filled, run: () => scene.send(method, filled, bodies[name]?.(tenant), sent) };
  }
  return { ...scene, own, other, callers, request };
}

test("every route has a row in the table, and every row a route", () => {
  const namesOf = (routes) => routes.map(({ method, path }) => `${method} ${path}`).sort();
  expect(namesOf(rows)).toEqual(namesOf(svixRoutes));
});

describe.each(engines)("on %s", (engine) => {
  test(
    "every route answers every caller as the table says, and audits what it should",
    { timeout: 120_000 },
    async () => {
      const { runtime, own, other, callers, request } = await openWorld(engine);
      const lastEntry = async () => (await runtime.services.database.stores.audit.list({ limit: 1 }))[0].id;
      for (const row of rows) {
        for (const [side, marks] of row.sides.entries()) {
          expect(marks, row.name).toHaveLength(CALLERS.length);
          for (const [column, caller] of CALLERS.entries()) {
            const where = `${row.name} as ${caller}, in ${side === 0 ? "its own" : "another"} workspace`;
            const tenant = side === 0 ? own : other;
            const { filled, run } = await request(row, tenant, await callers[caller]());
            const before = await lastEntry();
            const { status, text } = await run();
            expect.soft(MARKS[status] ?? status, `${where}: ${text.slice(0, 200)}`).toBe(marks[column]);
            const leaks = Object.values(other).filter((id) => text.includes(id) && !filled.includes(id));
            if (BOUND_CALLERS.includes(caller)) expect.soft(leaks, where).toEqual([]);

            const isAdminKey = caller === "admin key" || caller === "bound admin";
            const reveals = status === 200 && isAdminKey && /^GET E\/(?:secret|headers)/.test(row.name);
            const showsNewSecret = status === 200 && row.name === "POST E/secret/rotate";
            expect.soft(text.includes(HEADER_VALUE) || text.includes("whsec_"), where).toBe(reveals || showsNewSecret);
            const changes = status < 300 && row.method !== "GET" && !/^POST (?:A\/msg|E\/send-example)/.test(row.name);
            expect.soft((await lastEntry()) !== before, `audit of ${where}`).toBe(changes || reveals);
          }
        }
      }
    },
  );
});

test("an endpoint, a message or an attempt is not found below another application", async () => {
  const { own, other, request, apiKey } = await openWorld("sqlite");
  for (const row of rows.filter(({ name }) => name !== "PUT E")) {
    for (const field of ["endpoint", "message", "attempt"].filter((one) => row.path.includes(`{${one}}`))) {
      const { run } = await request(row, { ...own, [field]: other[field] }, bearer(apiKey), { keepsIds: true });
      expect.soft((await run()).status, `${row.name} with another's ${field}`).toBe(404);
    }
  }
});

test("a portal token reads no payloads of a webhook whose format may leave them out", async () => {
  const { call, send, callers } = await openWorld("sqlite");
  const { id } = await call("webhooks_create", { workspace: "acme", inbox: true, format: "slack" });
  const list = async (query: string) =>
    send("GET", `/app/acme/endpoint/${id}/msg${query}`, undefined, await callers.portal());
  expect([(await list("")).status, (await list("?with_content=false")).status]).toEqual([403, 200]);
});
