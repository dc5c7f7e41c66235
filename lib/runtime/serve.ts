import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer, type IncomingMessage, type RequestListener, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Config, listenUrl, type ProcessRole, publicUrlOf } from "./config";
import { setCurrentRuntime } from "./current";
import { warnOfDoubtfulSettings } from "./doubtful-settings";
import { prepareFirstRun } from "./first-run";
import { packageRoot, programFile } from "./package-root";
import { Runtime } from "./runtime";
import { exitOnSignals, GRACE_MS, stopOnKeyChange } from "./shutdown";
import { StartError } from "./start-error";

export type Listener = (request: IncomingMessage, response: ServerResponse) => void;

/** Gives the listener for all requests. `dashboard` is Next, and null on a worker. */
export type Router = (runtime: Runtime, dashboard: Listener | null) => Listener;

/** Starts the built Next app inside this process, and gives its request listener. */
async function startDashboard({ host, port }: Config): Promise<RequestListener> {
  const dir = packageRoot();
  if (!existsSync(join(dir, ".next", "BUILD_ID"))) {
    throw new StartError("The dashboard is not built. Run `npm run build`.");
  }
  Object.assign(process.env, { NODE_ENV: "production" });

  const { default: next } = await import("next");
  // Next adds an `upgrade` listener to its server, which drops requests with `Upgrade: h2c`, as Java's HttpClient
  // sends them. Without a listener Node.js handles those as ordinary requests, so Next gets a server that never listens.
  const app = next({ dev: false, dir, hostname: host, port, httpServer: createServer() });
  await app.prepare();
  const handle = app.getRequestHandler();
  return (request, response) => void handle(request, response).catch(() => response.destroy());
}

async function listen({ host, port, keepAliveSeconds }: Config): Promise<Server> {
  const server = createServer({
    headersTimeout: 15_000,
    requestTimeout: 60_000,
    connectionsCheckingInterval: 5_000,
    keepAliveTimeout: keepAliveSeconds * 1000,
  });
  try {
    await once(server.listen({ host, port, backlog: 4_096 }), "listening");
    return server;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "EADDRINUSE") throw new StartError(`Port ${port} is in use. Set PORT to another one.`);
    throw new StartError(`HOST and PORT (${host}, ${port}) cannot be listened on: ${message}`);
  }
}

async function shutDown(server: Server, runtime: Runtime): Promise<void> {
  runtime.log.info("Stopping");
  server.prependListener("request", (_request, response) => response.setHeader("connection", "close"));
  const closed = once(server.close(), "close");
  const closeIdle = setInterval(() => server.closeIdleConnections(), 50);
  await Promise.all([runtime.stopDelivery(GRACE_MS), Promise.race([closed, sleep(GRACE_MS)])]);
  clearInterval(closeIdle);
  await runtime.close();
}

/** Runs Hookline until a signal ends the process. */
export async function serve(given: Config, role: ProcessRole, route: Router): Promise<void> {
  if (role !== "all" && given.database.engine === "sqlite") {
    throw new StartError(`--role ${role} is for several processes, which need PostgreSQL. Set DATABASE_URL.`);
  }
  warnOfDoubtfulSettings();
  let stop = async (): Promise<void> => {};
  const exit = exitOnSignals(() => stop());

  // The port comes first: it may be taken, and with PORT=0 the address is not known before. Early requests wait.
  const server = await listen(given);
  const early: Parameters<Listener>[] = [];
  const keepForLater: Listener = (...request) => void early.push(request);
  server.on("request", keepForLater);

  const config = { ...given, port: (server.address() as AddressInfo).port };
  const runtime = await Runtime.open(config, { role, senderThread: programFile("sender-thread") });
  setCurrentRuntime(runtime);
  server.on("connection", () => runtime.services.turns.noteConnection());
  stop = () => shutDown(server, runtime);
  stopOnKeyChange(runtime, exit);
  // Next starts the loop, through `instrumentation.ts`. A worker has no Next.
  const dashboard = role === "worker" ? null : await startDashboard(config);
  if (!dashboard) runtime.startDelivery();
  const notice = dashboard && (await prepareFirstRun(runtime));

  const listener = route(runtime, dashboard);
  server.off("request", keepForLater).on("request", listener);
  for (const request of early.splice(0)) listener(...request);

  const address = dashboard ? publicUrlOf(config) : listenUrl(config);
  const port = address === listenUrl(config) ? "" : ` (port ${config.port})`;
  runtime.log.info({ role, database: config.database.engine }, `Hookline is running at ${address}${port}`);
  // Past the logger, so that no log level hides it and no JSON wraps it.
  if (notice) console.log(notice);
}
