import type { Receiver } from "@/testing/receiver";
import type { TestServer } from "@/testing/server";
import { waitUntil } from "@/testing/wait";

export const OWNER = { email: "owner@example.com", password: "correct horse battery staple" };
export const OWNER_ENV = { HOOKLINE_ADMIN_EMAIL: OWNER.email, HOOKLINE_ADMIN_PASSWORD: OWNER.password };
export const HEADER_VALUE = "a header that is encrypted at rest";

const DATA = '{"id":9007199254740993,"b":1.0,"2":"\\u00e9\\u0000\\ud800","text":"é😀 it\'s \\\\ {1,2}"}';

type Call = (method: string, path: string, body?: unknown) => Promise<ReturnType<typeof JSON.parse>>;

export interface Retry {
  webhookId: string;
  secret: string;
  /** Of the attempt that failed. */
  body: string;
}

/** What somebody who used the installation holds, and expects to go on working. */
export interface Keepsakes {
  owner: typeof OWNER;
  apiKey: string;
  /** Publishing this again must give `eventId`. */
  publish: string;
  eventId: string;
  standard: Retry;
  custom: Retry;
  /** A pull webhook with one delivery waiting. Fixtures have it from 0.2.0 on. */
  pull?: { webhookId: string; token: string };
  /** Answers of the API that must not change, by their path. */
  answers: Record<string, object>;
}

/** The cookie of a new session; null when the password is refused. */
export async function signIn({ url }: TestServer, account = OWNER): Promise<string | null> {
  const cookiesOf = (response: Response) => response.headers.getSetCookie().map((line) => line.split(";")[0] ?? "");
  const form = await fetch(`${url}/api/auth/csrf`);
  const { csrfToken } = await form.json();
  const answer = await fetch(`${url}/api/auth/callback/credentials`, {
    method: "POST",
    redirect: "manual",
    headers: { cookie: cookiesOf(form).join("; "), origin: url },
    body: new URLSearchParams({ ...account, csrfToken }),
  });
  return cookiesOf(answer).find((cookie) => cookie.startsWith("hookline.session=")) ?? null;
}

/** A workspace with its own retention, labels, an erased event and a pull webhook. Gives the paths that show them. */
async function addNewerFeatures(call: Call): Promise<{ paths: string[]; pull: Keepsakes["pull"] }> {
  const workspace = "globex";
  await call("POST", "/workspaces", { id: workspace, uid: "cus_7", metadata: { plan: "pro" }, retention_days: 36_000 });
  const puller = await call("POST", "/webhooks", { workspace, pull: true, uid: "orders", channels: ["eu"] });
  const event = { workspace, type: "order.paid", data: {}, channels: ["eu"] };
  const erased = await call("POST", "/events", { ...event, metadata: { user: "42" } });
  await call("DELETE", `/events/${erased.id}/data`);
  await call("POST", "/events", { ...event, uid: "order-2" });
  return {
    paths: [`/workspaces/${workspace}`, `/events/${erased.id}`],
    pull: { webhookId: puller.id, token: puller.pull_token },
  };
}

/**
 * Uses most of the product on a server started with `OWNER_ENV`. It leaves a delivery that succeeded, one that gave
 * up, and two whose retries are pending for as long as `receiver` answers 500.
 */
export async function populate(server: TestServer, receiver: Receiver): Promise<Keepsakes> {
  const call: Call = async (method, path, body) => {
    const answer = await server.api(method, path, body);
    if (answer.status >= 300) throw new Error(`${method} ${path}: ${answer.text}`);
    return answer.body;
  };
  receiver.respondWith(({ path }, response) => response.writeHead(path === "/well" ? 200 : 500).end("an answer"));

  // The history must outlast any fixture that is made of it.
  const settings = await fetch(`${server.url}/api/v1/settings`, {
    method: "PATCH",
    headers: { cookie: String(await signIn(server)), origin: server.url, "content-type": "application/json" },
    body: JSON.stringify({ retention_days: 36_500 }),
  });
  if (!settings.ok) throw new Error(await settings.text());
  await call("POST", "/workspaces", { id: "acme", name: "Acme & Söhne", notify_emails: ["ops@example.com"] });
  await call("POST", "/workspaces/acme/portal-links", {});
  await call("PUT", "/event-types/order.paid", { description: "An order was paid.", schema: { type: "object" } });
  const signature = { header: "X-Own-Signature" };
  await call("POST", "/formats", { name: "own", envelope: { kind: "{{type}}", payload: "{{data}}" }, signature });
  const { key: apiKey } = await call("POST", "/api-keys", { name: "Shop", scope: "publish", workspace: "acme" });

  const add = (path: string, fields: object) =>
    call("POST", "/webhooks", { workspace: "acme", url: receiver.url + path, events: ["order.*"], ...fields });
  const retrying = { retry_schedule: Array(30).fill(3), headers: { "X-Token": HEADER_VALUE } };
  const standard = await add("/standard", retrying);
  const custom = await add("/custom", { ...retrying, format: "own", ordered: true, rate_limit: 2.5 });
  const ended = [await add("/well", { filter: { "metadata.env": "prod" } }), await add("/ill", { retry_schedule: [] })];

  const publish = `{"workspace":"acme","type":"order.paid","idempotency_key":"order-1","metadata":{"env":"prod"},"data":${DATA}}`;
  const { id: eventId } = await call("POST", "/events", publish);
  const deliveries: { id: string; webhook_id: string; attempt_count: number }[] = await waitUntil(async () => {
    const { data } = await call("GET", "/deliveries?workspace=acme");
    return data.length === 4 && data.every(({ attempt_count: count }: { attempt_count: number }) => count > 0) && data;
  });

  const { paths: newerPaths, pull } = await addNewerFeatures(call);
  const paths = ["/workspaces/acme", "/formats/own", "/event-types/order.paid", ...newerPaths];
  for (const { id, webhook_id: webhookId } of deliveries) {
    if (ended.some((webhook) => webhook.id === webhookId)) paths.push(`/deliveries/${id}`);
  }
  const answers: Keepsakes["answers"] = {};
  for (const path of paths) {
    const answer = await call("GET", path);
    // The pending retries go on failing, so the workspace's health is not a thing to keep.
    delete answer.health;
    answers[path] = answer;
  }
  const retryOf = ({ id, secret }: { id: string; secret: string }, path: string): Retry => ({
    webhookId: id,
    secret,
    body: receiver.requests.find((request) => request.path === path)?.text ?? "",
  });
  const retries = { standard: retryOf(standard, "/standard"), custom: retryOf(custom, "/custom") };
  return { owner: OWNER, apiKey, publish, eventId, ...retries, pull, answers };
}
