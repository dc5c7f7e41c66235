import { once } from "node:events";
import { request as httpRequest, type IncomingMessage } from "node:http";
import { connect } from "node:net";
import { Readable } from "node:stream";
import { text as readText } from "node:stream/consumers";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { startServer, type TestServer } from "@/testing/server";
import { waitUntil } from "@/testing/wait";

const MIB = 1024 * 1024;
let server: TestServer;

// Far less heap than these bodies would take if they were parsed whole.
beforeAll(async () => void (server = await startServer({ env: { NODE_OPTIONS: "--max-old-space-size=256" } })));
afterAll(() => server.stop());

type Body = string | Buffer | Iterable<Buffer>;

/** Sends exactly these bytes and headers: whole with a length, or else in chunks. Stops sending at the answer. */
async function post(path: string, body: Body, headers: Record<string, string> = {}) {
  const request = httpRequest(`${server.url}/api/v1${path}`, {
    method: "POST",
    headers: { "x-api-key": server.apiKey, ...headers },
  });
  if (typeof body === "string" || Buffer.isBuffer(body)) request.end(body);
  else Readable.from(body).pipe(request);
  const [response] = (await once(request, "response")) as [IncomingMessage];
  const answer = { status: response.statusCode, body: JSON.parse(await readText(response)) };
  request.on("error", () => undefined).destroy();
  return answer;
}

function* inChunks(text: string, size = 50_000) {
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

const event = (data: string) => `{"type":"input","data":${data}}`;
const batch = (events: string[]) => `{"events":[${events.join(",")}]}`;
const ofBytes = (bytes: number) => `"${"x".repeat(bytes - 2)}"`;
const nested = (depth: number) => "[".repeat(depth) + "]".repeat(depth);
const newestEvent = async () => (await server.api("GET", "/events?limit=1")).body.data[0]?.id;

describe("JSON as people and tools save it", () => {
  const clean = event('{"name":"Zoë €","n":1.0}');
  const laidOut = '\r\n{\r\n\t"type": "input",\r\n\r\n\t"data": { "name": "Zoë €", "n": 1.0 }\r\n}\r\n\r\n';
  const utf16 = (text: string) => Buffer.from(text, "utf16le");

  it.each<[string, Body, string?]>([
    ["no Content-Type", clean],
    ["the form type of curl -d", clean, "application/x-www-form-urlencoded"],
    ["CRLF, tabs and blank lines", laidOut],
    ["a UTF-8 byte-order mark", `\ufeff${laidOut}`, "application/json"],
    ["PowerShell's UTF-16", utf16(`\ufeff${laidOut}`), "application/json; charset=utf-8"],
    ["UTF-16BE without a mark", utf16(clean).swap16()],
    [
      "declared windows-1252",
      Buffer.from(clean.replace("€", "\x80"), "latin1"),
      'application/json; Charset="Windows-1252"',
    ],
    ["characters split across chunks", [...inChunks(clean, 1)]],
  ])("gives the clean event with %s", async (_, body, type) => {
    const published = await post("/events", body, type ? { "content-type": type } : {});
    expect(published.status).toBe(202);
    expect((await server.api("GET", `/events/${published.body.id}`)).text).toContain('"data":{"name":"Zoë €","n":1.0}');
  });

  it.each<[string, Body, string]>([
    ["undeclared Latin-1", Buffer.from(event('"Zoë"'), "latin1"), "not valid UTF-8 at byte offset 26"],
    ["a trailing comma", '{\r\n"type":"input",\r\n}', "line 2, column 15: a trailing comma"],
    ["the quotes that cmd.exe leaves", "'{type:input}'", "single quotes"],
    ["one event a line", `${clean}\n${clean}`, "line 2, column 1: there is text after the value"],
  ])("is a 400 that names the cause with %s", async (_, body, cause) => {
    expect(await post("/events", body)).toMatchObject({
      status: 400,
      body: { detail: expect.stringContaining(cause) },
    });
  });
});

describe.each([
  ["with a length", (text: string): Body => text],
  ["in chunks", inChunks],
])("limits, %s", (_, encode) => {
  const fullBatch = () => batch(Array(16).fill(event(ofBytes(MIB - 100)))).padEnd(16 * MIB);

  it.each([
    ["an event of 1 MiB", "/events", () => event(ofBytes(MIB))],
    ["100 levels", "/events", () => event(nested(100))],
    ["100 levels in a batch", "/events/batch", () => batch([event(nested(100))])],
    ["1,000 events", "/events/batch", () => batch(Array(1000).fill(event("1")))],
    ["a batch of 16 MiB", "/events/batch", fullBatch],
    [
      "millions of small values as data",
      "/events/batch",
      () => batch(Array(15).fill(event(`[${"{ }, ".repeat(200_000)}1]`))),
    ],
  ])("%s is taken", async (_, path, body) => {
    expect((await post(path, encode(body()))).status).toBe(202);
  });

  it.each([
    ["an event a byte over 1 MiB", "/events", () => event(ofBytes(MIB + 1)), 413, "1 MiB"],
    ["an event over 1 MiB only in bytes", "/events", () => event(`"${"é".repeat(MIB / 2)}"`), 413, "1 MiB"],
    ["an event of 40 MiB", "/events", () => event(ofBytes(40 * MIB)), 413, "1 MiB"],
    [
      "one huge event in a batch",
      "/events/batch",
      () => batch([event("1"), event(`[${"10 ,".repeat(4e6)}1]`)]),
      413,
      "events.1",
    ],
    ["a batch a byte over 16 MiB", "/events/batch", () => `${fullBatch()} `, 413, "16 MiB"],
    ["101 levels", "/events", () => event(nested(101)), 422, "100 levels"],
    ["8 million levels", "/events/batch", () => batch([event(nested(8e6))]), 422, "100 levels"],
    ["1,001 events", "/events/batch", () => batch(Array(1001).fill(event("1"))), 422, "1,000 events"],
    ["90,000 empty events", "/events/batch", () => batch(Array(90_000).fill("{}")), 422, "1,000 events"],
    ["5 million empty events", "/events/batch", () => `{"events":[${"{},".repeat(5e6)}{}]}`, 422, "1,000 events"],
    [
      "millions of values in an unknown field",
      "/events/batch",
      () => `{"other":[${"[],".repeat(5e6)}1]}`,
      422,
      "100,000",
    ],
    ["a webhook of 2 MiB", "/webhooks", () => `{"description":${ofBytes(2 * MIB)}}`, 413, "1 MiB"],
  ])("%s is refused, names the limit and stores nothing", async (_, path, body, status, limit) => {
    const before = await newestEvent();
    expect(await post(path, encode(body()))).toMatchObject({
      status,
      body: { detail: expect.stringContaining(limit) },
    });
    expect(await newestEvent()).toBe(before);
  });
});

it.each([
  ["url", 4096, "4,096", (count: number) => `${server.url}/`.padEnd(count, "x")],
  [
    "headers",
    20,
    "20",
    (count: number) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`x-${index}`, "1"])),
  ],
  ["events", 500, "500", (count: number) => Array.from({ length: count }, (_, index) => `type${index}`)],
  ["retry_schedule", 30, "30", (count: number) => Array(count).fill(1)],
])("a webhook's %s is taken at %d, and refused past it with the limit", async (field, limit, named, valueOf) => {
  const create = (count: number) =>
    server.api("POST", "/webhooks", { url: server.url, active: false, [field]: valueOf(count) });
  expect((await create(limit)).status).toBe(201);
  for (const count of [limit + 1, limit * 100]) {
    const { status, body } = await create(count);
    expect({ status, errors: body.errors }).toEqual({
      status: 422,
      errors: [{ path: field, message: expect.stringContaining(named) }],
    });
  }
});

describe("uploads", () => {
  async function startUpload(length: number, sent: string) {
    const socket = connect(Number(new URL(server.url).port), "127.0.0.1");
    const head = `POST /api/v1/events/batch HTTP/1.1\r\nhost: test\r\nx-api-key: ${server.apiKey}\r\ncontent-length: ${length}\r\n\r\n`;
    await new Promise((resolve) => socket.on("error", () => undefined).write(head + sent, resolve));
    return socket;
  }

  it("a gigabyte is refused long before its end, with a key and without", async () => {
    for (const [key, status] of [
      [server.apiKey, 413],
      ["", 401],
    ] as const) {
      let sent = 0;
      const gigabyte = function* () {
        for (const chunk = Buffer.alloc(MIB, " "); sent < 1024; sent++) yield chunk;
      };
      expect((await post("/events/batch", gigabyte(), { "x-api-key": key })).status).toBe(status);
      expect(sent).toBeLessThan(512);
    }
  });

  it("abandoned ones store nothing, and give their room back", async () => {
    const before = await newestEvent();
    const almostWhole = batch([event("1")]).padEnd(15 * MIB);
    for (let round = 0; round < 6; round++) (await startUpload(16 * MIB, almostWhole)).destroy();
    expect(await newestEvent()).toBe(before);
    await waitUntil(async () => (await post("/events/batch", almostWhole)).status === 202);
  });

  it("one that stalls gets a 408 and is closed, while others are served", async () => {
    const answer = readText(await startUpload(1000, '{"events":'));
    expect((await post("/events", event("1"))).status).toBe(202);
    expect(await answer).toMatch(/^HTTP\/1.1 408[^]*request_timeout/);
  });
});
