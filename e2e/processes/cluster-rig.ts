import { randomBytes } from "node:crypto";
import type { TestContext } from "vitest";
import { databaseEnv } from "@/testing/engines";
import type { Env } from "@/testing/hookline-process";
import { startPooler } from "@/testing/pooler";
import type { Receiver } from "@/testing/receiver";
import { type Relay, startRelay } from "@/testing/relay";
import type { TestServer } from "@/testing/server";
import { stageOf } from "@/testing/stage";
import { waitUntil } from "@/testing/wait";

export type Route = "directly" | "behind PgBouncer";

/** Far above every promise, so that a busy machine fails no test. The times are noted, and not asserted. */
export const PATIENTLY = { timeoutMs: 60_000, intervalMs: 50 };

interface Subscriber extends Receiver {
  id: string;
  /** The `data` of each request so far. */
  received(): unknown[];
}

interface Rig {
  /** For looking into the database, past any relay and pooler. */
  env: Env;
  /** A process, with the relay through which it reaches the database or the pooler. */
  start(role?: string): Promise<TestServer & { relay: Relay }>;
  /** A new workspace with one ordered webhook. */
  subscribe(server: TestServer, workspace: string): Promise<Subscriber>;
  /** Starts a stopwatch. Its readings show with `--reporter=verbose`. */
  stopwatch(): (what: string) => Promise<unknown>;
}

/** Servers start one after another, because a start is the only part of these tests that keeps a core busy. */
let lastStart: Promise<unknown> = Promise.resolve();

export async function openRig(test: TestContext, route: Route): Promise<Rig> {
  const stage = stageOf(test);
  const env = { ...(await databaseEnv("postgres")), HOOKLINE_API_KEY: randomBytes(24).toString("hex") } as Env;
  const pooler = route === "directly" ? null : await startPooler(String(env.DATABASE_URL));
  if (pooler) test.onTestFinished(pooler.close);
  return {
    env,
    async start(role = "all") {
      const relay = await startRelay(pooler?.url ?? String(env.DATABASE_URL));
      test.onTestFinished(relay.close);
      const options = { env: { ...env, DATABASE_URL: relay.url }, args: ["--role", role] };
      const starting = lastStart.then(() => stage.server(options));
      lastStart = starting.catch(() => {});
      return Object.assign(await starting, { relay });
    },
    async subscribe(server, workspace) {
      const receiver = await stage.receiver();
      await server.api("POST", "/workspaces", { id: workspace });
      const { status, text, body } = await server.api("POST", "/webhooks", {
        workspace,
        url: receiver.url,
        ordered: true,
      });
      if (status !== 201) throw new Error(text);
      return { ...receiver, id: body.id, received: () => receiver.requests.map(({ text }) => JSON.parse(text).data) };
    },
    stopwatch() {
      const startedAt = performance.now();
      return (what) => test.annotate(`${what}: ${Math.round(performance.now() - startedAt)} ms`);
    },
  };
}

/** Publishes the numbers as one batch with keys, and gives the status. */
export async function publish(server: TestServer, workspace: string, ...numbers: number[]): Promise<number> {
  const events = numbers.map((data) => ({ workspace, type: "counted", data, idempotency_key: `n${data}` }));
  return (await server.api("POST", "/events/batch", { events })).status;
}

export async function untilHealth(server: TestServer, status: number): Promise<void> {
  await waitUntil(async () => (await server.api("GET", "/api/health")).status === status, PATIENTLY);
}
