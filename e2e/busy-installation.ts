import type { Page } from "@playwright/test";
import type { Receiver } from "@/testing/receiver";
import type { TestServer } from "@/testing/server";
import { waitUntil } from "@/testing/wait";
import { succeed, succeedAsOwner } from "./webhook-screens";

/** Text without a place to break, which pushes a careless layout off a phone's screen. */
const LONG = "long".repeat(30);

/** Gives an installation something on every page: webhooks in each state, a log, keys, people and a custom format. */
export async function fillInstallation(page: Page, server: TestServer, receiver: Receiver) {
  receiver.respondWith(({ path }, response) => {
    const status = Number(path.split("/")[1]) || 200;
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify({ ok: status === 200 }));
  });
  const post = (path: string, body: object) => succeed(server, "POST", path, body);
  const add = (path: string, fields: object = {}) => post("/webhooks", { url: receiver.url + path, ...fields });

  await succeedAsOwner(page, server, "POST", "/users", { email: `${LONG.slice(0, 60)}@example.com`, role: "admin" });
  await succeedAsOwner(page, server, "PATCH", "/settings", { source_addresses: ["203.0.113.7"], portal_name: "Acme" });
  await post("/event-types/import", { format: "piora" });
  await post("/formats", { name: "acme", description: LONG, signature: { header: "X-Acme-Signature" } });
  await post("/workspaces", { id: "globex", name: `Globex ${LONG.slice(0, 60)}` });
  await post("/api-keys", { name: `Billing ${LONG.slice(0, 60)}`, scope: "publish" });

  const healthy = await add("/orders", { description: "Order service", headers: { "X-Token": "hidden" } });
  const failing = await add("/500/billing", { retry_schedule: [], events: ["deployment.*", "backup.failed"] });
  const gone = await add(`/410/${LONG}`, { description: LONG, events: ["deployment.*", LONG] });
  const inbox = await post("/webhooks", { inbox: true });
  await add("/503/search", { retry_schedule: [1800], format: "github" });
  await add("/paused", { active: false });
  await post(`/webhooks/${healthy.id}/rotate-secret`, {});

  const types = ["deployment.started", "deployment.succeeded", "backup.failed", LONG];
  const events = types.map((type, index) => ({ type, data: { index, note: LONG, tags: ["eu", null, true] } }));
  await post("/events/batch", { events });
  const get = (path: string) => succeed(server, "GET", path);
  await waitUntil(
    async () =>
      (await get("/stats")).needs_attention.filter(({ id }) => id === failing.id || id === gone.id).length === 2,
  );
  await waitUntil(async () => (await get(`/webhooks/${inbox.id}`)).stats.succeeded === events.length);
  return { gone, inbox };
}
