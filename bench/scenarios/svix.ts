import { randomUUID } from "node:crypto";
import { Pool } from "undici";
import { ENGINES, type RunningHookline, startHookline } from "../contenders/hookline";
import type { Figures } from "../report";
import { perSecond, SINGLES, Trial } from "../trial";
import type { Scenario } from "./scenario";

const EVENTS = 20_000;

interface Way {
  path: string;
  body(payload: string): string;
  /** Svix's SDKs, like Hookline's client, send a new idempotency key with each publish. */
  hasKey: boolean;
}

const OWN = { path: "/api/v1/events", body: (data: string): string => `{"type":"order.paid","data":${data}}` };
const SVIX = {
  path: "/svix/api/v1/app/acme/msg?with_content=false",
  body: (payload: string): string => `{"eventType":"order.paid","payload":${payload}}`,
};
const WAYS: Record<string, Way> = {
  "own route": { ...OWN, hasKey: false },
  "/svix": { ...SVIX, hasKey: false },
  "own route, with keys": { ...OWN, hasKey: true },
  "/svix, with keys": { ...SVIX, hasKey: true },
};

async function measure(trial: Trial<RunningHookline>, way: Way): Promise<number> {
  const { server, call } = trial.subject;
  await call("PATCH", "/workspaces/default", { uid: "acme" });
  const { key } = await call<{ key: string }>("POST", "/api-keys", { name: "svix", scope: "publish" });
  const pool = new Pool(server.url);

  function post(n: number): Promise<void> {
    const headers: Record<string, string> = { authorization: `Bearer ${key}`, "content-type": "application/json" };
    if (way.hasKey) headers["idempotency-key"] = `auto_${randomUUID()}`;
    return new Promise((resolve, reject) => {
      let status = 0;
      pool.dispatch(
        { method: "POST", path: way.path, headers, body: way.body(SINGLES.payloads(n)) },
        {
          onRequestStart() {},
          onResponseStart: (_controller, statusCode) => void (status = statusCode),
          onResponseEnd: () => (status === 202 ? resolve() : reject(new Error(`Void run: a publish got ${status}.`))),
          onResponseError: (_controller, error) => reject(error),
        },
      );
    });
  }
  async function rateOf(events: number): Promise<number> {
    let next = trial.reserve(events);
    const end = next + events;
    const arriving = trial.receiver.expect(next, events);
    const startedAt = performance.now();
    const connection = async (): Promise<void> => {
      while (next < end) await post(next++);
    };
    const [arrivals] = await Promise.all([arriving, ...Array.from({ length: SINGLES.connections }, connection)]);
    return perSecond(arrivals, startedAt);
  }

  try {
    await rateOf(EVENTS / 5);
    return await rateOf(EVENTS);
  } finally {
    await pool.destroy();
  }
}

export const svix: Scenario = async ({ report, all }) => {
  for (const [engine, processes] of Object.entries(ENGINES)) {
    if (!all.some(({ name }) => name === engine)) continue;
    const measurements = Object.entries(WAYS).map(([name, way]) => async (): Promise<Figures> => ({
      [name]: await Trial.run(
        (setup) => startHookline(setup, processes),
        {},
        (trial) => measure(trial, way),
      ),
    }));
    const title = `Single publishes through Svix's API, on ${engine}, end to end (events a second)`;
    await report.compare(title, measurements, ["own route", "own route, with keys"]);
  }
};
