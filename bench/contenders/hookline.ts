import { rmSync } from "node:fs";
import type { WebhookRow } from "@/db/stores/webhooks";
import { startPostgres } from "@/testing/postgres";
import { startServer, type TestServer } from "@/testing/server";
import { Publisher } from "../publisher";
import { storeCustomer } from "../stored-customers";
import { writeDirectly } from "../stored-history";
import type { Traffic } from "../traffic";
import { SECRET } from "../workload";
import type { Contender, Running, Setup } from "./contender";

/** One request in 1,000 seconds. Disabling the webhook would stop deliveries from being made. */
const STANDSTILL = 0.001;

export interface RunningHookline extends Running {
  server: TestServer;
  /** Of all its processes, as they were first started. */
  pids: number[];
  dataDir: string;
  webhookIds: string[];
  call<Body = unknown>(method: string, path: string, body?: object): Promise<Body>;
  addWebhooks(count: number, fields: (index: number) => object): Promise<string[]>;
}

/** Gives each customer copies of the model webhook, which gets no events itself. The API would take much longer. */
async function storeCustomers(
  server: TestServer,
  [modelId = ""]: string[],
  traffic: Traffic,
  receiverUrl: string,
): Promise<string[]> {
  const ids: string[] = [];
  const write: Parameters<typeof writeDirectly>[1] = (database) =>
    database.transaction(async (stores) => {
      const model = (await stores.webhooks.get(modelId)) as WebhookRow;
      for (const [customer, length] of traffic.webhooks.entries()) {
        const urls = Array.from({ length }, (_, index) => `${receiverUrl}/${index}`);
        ids.push(...(await storeCustomer(stores, customer, model, urls)));
      }
    });
  // Statistics of an empty history would give PostgreSQL plans that a new installation does not have.
  await writeDirectly({ server }, write, { analyze: false });
  return ids;
}

/** With its shipped defaults: on SQLite, or with that many processes on a PostgreSQL of its own. */
export async function startHookline(setup: Setup, postgresProcesses: number = 0): Promise<RunningHookline> {
  const postgres = postgresProcesses > 0 ? await startPostgres() : null;
  const storage = { HOOKLINE_SECRET: SECRET, ...(postgres && { DATABASE_URL: postgres.url }) };
  const server = await startServer({ env: { ...setup.env, ...storage } });
  const dataDir = server.env.HOOKLINE_DATA_DIR ?? "";

  async function call<Body>(method: string, path: string, body?: object): Promise<Body> {
    const response = await server.api<Body>(method, path, body);
    if (response.status >= 300) throw new Error(`${method} ${path} responded with ${response.text}`);
    return response.body;
  }
  async function addWebhooks(count: number, fields: (index: number) => object): Promise<string[]> {
    const ids: string[] = [];
    while (ids.length < count) {
      ids.push((await call<{ id: string }>("POST", "/webhooks", { secret: SECRET, ...fields(ids.length) })).id);
    }
    return ids;
  }
  const toReceiver = (index: number): object => ({ url: `${setup.receiverUrl}/${index}`, events: "order.paid" });
  const webhookIds = setup.traffic
    ? await storeCustomers(server, await addWebhooks(1, toReceiver), setup.traffic, setup.receiverUrl)
    : await addWebhooks(setup.webhooks, toReceiver);

  const servers = [server];
  while (servers.length < postgresProcesses) servers.push(await startServer({ env: server.env }));
  // An installation in use has served a page, which loads the dashboard's code into the process.
  for (const { url } of servers) await (await fetch(`${url}/login`)).text();

  async function limitRate(limit: number | null): Promise<void> {
    for (const id of webhookIds) await call("PATCH", `/webhooks/${id}`, { rate_limit: limit });
  }

  const { key } = await call<{ key: string }>("POST", "/api-keys", { name: "bench", scope: "publish" });
  const publisher = new Publisher(
    servers.map(({ url }) => url),
    key,
  );
  return {
    server,
    pids: servers.map(({ pid }) => pid),
    dataDir,
    webhookIds,
    publisher,
    call,
    addWebhooks,
    pause: () => limitRate(STANDSTILL),
    resume: () => limitRate(null),
    async stop() {
      await publisher.close();
      await Promise.all(servers.map((one) => one.kill()));
      await postgres?.destroy();
      rmSync(dataDir, { recursive: true, force: true });
    },
  };
}

export const sqlite: Contender = { name: "SQLite", start: (setup) => startHookline(setup) };

export const postgres: Contender<RunningHookline>[] = [
  { name: "PostgreSQL, 1 process", start: (setup) => startHookline(setup, 1) },
  { name: "PostgreSQL, 2 processes", start: (setup) => startHookline(setup, 2) },
];

/** One contender for each engine, with its number of PostgreSQL processes. */
export const ENGINES: Record<string, number> = { SQLite: 0, "PostgreSQL, 1 process": 1 };
