import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { gzipSync } from "node:zlib";
import { expect, it, onTestFinished } from "vitest";
import { setCurrentRuntime } from "@/lib/runtime/current";
import { openHookline } from "@/testing/hookline";
import { routeRequests } from "./node-listener";
import { handleRoute } from "./route-handler";

const KEY = "k".repeat(32);
const MIB = 1024 * 1024;
const EVENT = '{"type":"a","data":"é"}';

interface Case {
  name: string;
  status: number;
  /** A part of the answer. */
  says: string;
  body?: string | Buffer;
  path?: string;
  method?: string;
  headers?: Record<string, string>;
}

const CASES: Case[] = [
  { name: "an event", status: 202, says: '"delivery_count":0', body: EVENT },
  { name: "a batch", status: 202, says: '{"data":[', path: "/events/batch", body: `{"events":[${EVENT}]}` },
  { name: "a trailing slash", status: 202, says: "evt_", path: "/events/", body: EVENT },
  { name: "a new key", status: 202, says: "evt_", body: EVENT, headers: { "idempotency-key": "one" } },
  { name: "a repeat", status: 200, says: "evt_", body: EVENT, headers: { "idempotency-key": "one" } },
  {
    name: "a conflict",
    status: 409,
    says: "already used",
    body: '{"type":"a","data":2}',
    headers: { "idempotency-key": "one" },
  },
  {
    name: "an object as key",
    status: 422,
    says: "idempotency_key",
    body: '{"idempotency_key":{"toString":1}}',
    headers: { "idempotency-key": "one" },
  },
  {
    name: "null for optional fields",
    status: 200,
    says: '"workspace":"default"',
    body: EVENT.replace("{", '{"workspace":null,"metadata":null,"idempotency_key":null,'),
    headers: { "idempotency-key": "one" },
  },
  { name: "UTF-16", status: 202, says: "evt_", body: Buffer.from(`\ufeff${EVENT}`, "utf16le") },
  { name: "Latin-1", status: 400, says: "byte offset 20", body: Buffer.from(EVENT, "latin1") },
  { name: "a trailing comma", status: 400, says: "trailing comma", body: '{"type":"a",}' },
  { name: "a form", status: 400, says: "looks like a form", body: "type=a&data=1" },
  { name: "gzip", status: 400, says: "uncompressed", body: gzipSync(EVENT), headers: { "content-encoding": "gzip" } },
  { name: "no body", status: 422, says: "type: Is required" },
  { name: "an array", status: 422, says: "must be a JSON object", body: `[${EVENT}]` },
  {
    name: "an unknown field",
    status: 422,
    says: "constructor: Unknown field",
    body: '{"type":"a","data":1,"constructor":1}',
  },
  {
    name: "a key that would be lost",
    status: 422,
    says: "metadata.__proto__: This name cannot",
    body: '{"type":"a","data":1,"metadata":{"__proto__":"a"}}',
  },
  { name: "a query", status: 422, says: "not the query", path: "/events?workspace=a", body: EVENT },
  { name: "2 MiB", status: 413, says: "1 MiB", body: `{"type":"a","data":"${"x".repeat(2 * MIB)}"}` },
  { name: "deep nesting", status: 422, says: "100 levels", body: `{"data":${"[".repeat(101)}` },
  { name: "a wrong key", status: 401, says: "not valid", body: EVENT, headers: { "x-api-key": "wrong" } },
  { name: "a wrong method", status: 405, says: "not DELETE", method: "DELETE" },
  { name: "an unknown path", status: 404, says: "no such route", path: "/event" },
];

async function answersOf(send: (request: Request) => Promise<Response>, origin: string) {
  const answers = [];
  for (const { name, status, says, body, path = "/events", method = "POST", headers } of CASES) {
    const bytes = body === undefined ? undefined : new Uint8Array(Buffer.from(body));
    const response = await send(
      new Request(`${origin}/api/v1${path}`, { method, body: bytes, headers: { "x-api-key": KEY, ...headers } }),
    );
    const text = await response.text();
    expect({ name, status: response.status, text }).toEqual({ name, status, text: expect.stringContaining(says) });
    answers.push({
      name,
      text: text.replace(/evt_\w+/g, "evt").replace(/"created_at":".+?"/g, "time"),
      headers: [...response.headers].filter(
        ([header]) => !/^(date|connection|keep-alive|content-length|x-request-id)$/.test(header),
      ),
    });
  }
  return answers;
}

it("the direct server and the Next route handler give the same answers", async () => {
  const open = async () => (await openHookline({ env: { HOOKLINE_API_KEY: KEY } })).runtime;
  const server = createServer(routeRequests(await open(), (_, response) => response.writeHead(500).end()));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  setCurrentRuntime(await open());

  expect(await answersOf(handleRoute, origin)).toEqual(await answersOf(fetch, origin));
});
