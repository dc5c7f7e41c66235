import { randomUUID } from "node:crypto";
import { Pool } from "undici";
import { ENGINES, type RunningHookline, startHookline } from "../contenders/hookline";
import type { Figures } from "../report";
import { perSecond, SINGLES, Trial } from "../trial";
import type { Scenario } from "./scenario";

/** The ways take turns on one server, so that a slow second of the machine falls on all of them. */
const TURNS = 4;
const EVENTS_PER_TURN = 1_500;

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

async function measure(trial: Trial<RunningHookline>): Promise<Figures> {
  const { server, call } = trial.subject;
  await call("PATCH", "/workspaces/default", { uid: "acme" });
  const { key } = await call<{ key: string }>("POST", "/api-keys", { name: "svix", scope: "publish" });
  const pool = new Pool(server.url);

  function post(way: Way, n: number): Promise<void> {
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
  async function secondsOf(way: Way): Promise<number> {
    const events = EVENTS_PER_TURN;
    let next = trial.reserve(events);
    const end = next + events;
    const arriving = trial.receiver.expect(next, events);
    const startedAt = performance.now();
    const connection = async (): Promise<void> => {
      while (next < end) await post(way, next++);
    };
    const [arrivals] = await Promise.all([arriving, ...Array.from({ length: SINGLES.connections }, connection)]);
    return events / perSecond(arrivals, startedAt);
  }

  try {
    for (const way of Object.values(WAYS)) await secondsOf(way);
    const seconds: Figures = {};
    for (let turn = 0; turn < TURNS; turn++) {
      const ways = turn % 2 === 0 ? Object.entries(WAYS) : Object.entries(WAYS).reverse();
      for (const [name, way] of ways) seconds[name] = (seconds[name] ?? 0) + (await secondsOf(way));
    }
    return Object.fromEntries(Object.entries(seconds).map(([name, all]) => [name, (TURNS * EVENTS_PER_TURN) / all]));
  } finally {
    await pool.destroy();
  }
}

export const svixApi: Scenario = async ({ report, all }) => {
  for (const [engine, processes] of Object.entries(ENGINES)) {
    if (!all.some(({ name }) => name === engine)) continue;
    const run = (): Promise<Figures> => Trial.run((setup) => startHookline(setup, processes), {}, measure);
    const title = `Single publishes through Svix's API, on ${engine}, end to end (events a second)`;
    await report.compare(title, [run], ["own route", "own route, with keys"]);
  }
};
