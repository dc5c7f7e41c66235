import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { createAuthority, createCertificate, startTlsReceiver } from "@/testing/certificates";
import { freePort } from "@/testing/free-port";
import { startProxy } from "@/testing/proxy";
import { type Respond, startReceiver } from "@/testing/receiver";
import { closedAfterTest, startRawServer } from "@/testing/sending";
import { startServer, type TestServer } from "@/testing/server";
import { startSmtp } from "@/testing/smtp";
import { temporaryFolder } from "@/testing/temporary-folder";
import { waitUntil } from "@/testing/wait";

const authority = createAuthority();
const certificate = createCertificate({ names: ["localhost", "127.0.0.1"], issuer: authority });
const NODE_EXTRA_CA_CERTS = join(temporaryFolder("authority"), "authority.pem");
writeFileSync(NODE_EXTRA_CA_CERTS, authority.cert);

let types = 0;

/** A webhook with an event type of its own. `deliver` publishes one, and gives the delivery after its first attempt. */
async function subscribe(server: TestServer, url: string, fields = {}) {
  const type = `case${++types}`;
  const created = await server.api("POST", "/webhooks", { url, events: [type], retry_schedule: [3600], ...fields });
  expect(created.status, created.text).toBe(201);
  return {
    test: async () => (await server.api("POST", `/webhooks/${created.body.id}/test`)).body,
    async deliver() {
      const event = await server.api("POST", "/events", { type, data: 1 });
      const [{ id }] = (await server.api("GET", `/events/${event.body.id}`)).body.deliveries;
      return waitUntil(async () => {
        const { body } = await server.api("GET", `/deliveries/${id}`);
        return body.attempts.length > 0 && body;
      });
    },
  };
}

describe("directly", () => {
  let server: TestServer;
  beforeAll(async () => void (server = await startServer({ env: { NODE_EXTRA_CA_CERTS } })));
  afterAll(() => server.stop());

  const deliverTo = async (url: string, fields = {}) => (await subscribe(server, url, fields)).deliver();
  const answeredBy = async (respond: Respond, fields = {}) =>
    deliverTo((await closedAfterTest(startReceiver(respond))).url, fields);

  it("a pasted URL is trimmed, its credentials are sent but not logged, and its query arrives as typed", async () => {
    const receiver = await closedAfterTest(startReceiver());
    const delivery = await deliverTo(` http://ann:marker@localhost:${receiver.port}/in?sig=a%2Bb%3d&q='x'\n`);
    expect(receiver.requests).toMatchObject([
      { path: "/in?sig=a%2Bb%3d&q='x'", headers: { authorization: `Basic ${btoa("ann:marker")}` } },
    ]);
    expect(JSON.stringify(delivery) + server.output()).not.toMatch(new RegExp(`marker|${btoa("ann:marker")}`));
  });

  it("a private certificate authority is trusted through NODE_EXTRA_CA_CERTS", async () => {
    const { port } = await closedAfterTest(startTlsReceiver(certificate));
    expect((await deliverTo(`https://localhost:${port}`)).status).toBe("succeeded");
  });

  it.each([
    ["self-signed", { names: ["localhost"] }],
    ["expired", { names: ["localhost"], issuer: authority, expired: true }],
    ["another host name", { names: ["other.test"], issuer: authority }],
  ])("a delivery and the test button give the same reason for a bad certificate: %s", async (reason, options) => {
    const { port } = await closedAfterTest(startTlsReceiver(createCertificate(options)));
    const { deliver, test } = await subscribe(server, `https://localhost:${port}`);
    const { status, attempts } = await deliver();
    expect({ status, error: attempts[0].error }).toEqual({
      status: "pending",
      error: { code: "tls", message: expect.stringContaining(reason) },
    });
    expect((await test()).error).toEqual(attempts[0].error);
  });

  it("a refused connection is logged with its cause, and retried", async () => {
    expect(await deliverTo(`http://127.0.0.1:${await freePort()}`)).toMatchObject({
      status: "pending",
      attempts: [
        {
          status_code: null,
          response: null,
          error: { code: "connection", message: expect.stringContaining("refused") },
        },
      ],
    });
  });

  it("a kept-alive socket that the receiver closes uses up no retry", async () => {
    const used = new Set();
    const { host, sockets } = await startRawServer((socket) => {
      if (used.has(socket)) socket.end();
      else socket.write("HTTP/1.1 204 No Content\r\n\r\n");
      used.add(socket);
    });
    const { deliver } = await subscribe(server, `http://${host}`);
    await deliver();
    expect(await deliver()).toMatchObject({ status: "succeeded", attempt_count: 1 });
    expect(sockets).toHaveLength(2);
  });

  it.each<[string, Respond, string, boolean]>([
    [
      "a compressed",
      (_, response) => response.setHeader("content-encoding", "gzip").end(gzipSync("<p>é")),
      "<p>é",
      false,
    ],
    ["a binary", (_, response) => response.end(Buffer.of(0, 1, 0xff)), "[binary data: 3 bytes]", false],
    [
      "an endless",
      (_, response) =>
        new Readable({
          read() {
            this.push("x".repeat(999));
          },
        }).pipe(response),
      "x".repeat(32 * 1024),
      true,
    ],
    ["a never finished", (_, response) => response.write("so far"), "so far", true],
  ])("a 200 with %s body is one success with a readable log", async (_, respond, body, truncated) => {
    expect(await answeredBy(respond, { timeout_seconds: 2 })).toMatchObject({
      status: "succeeded",
      attempts: [{ status_code: 200, error: null, response: { body, truncated } }],
    });
  });

  it("a redirect is a failure that shows where it leads", async () => {
    const elsewhere = await closedAfterTest(startReceiver());
    const { attempts } = await answeredBy((_, response) => response.writeHead(302, { location: elsewhere.url }).end());
    expect(attempts[0].error).toEqual({ code: "http_status", message: expect.stringContaining(elsewhere.url) });
    expect(elsewhere.requests).toEqual([]);
  });

  it.each([
    ["seconds", () => "600", 10],
    ["a date", () => new Date(Date.now() + 1_200_000).toUTCString(), 20],
    ["a day", () => "86400", 60],
    ["junk", () => "soon", 1],
  ])("Retry-After as %s moves the retry", async (_, value, minutes) => {
    const respond: Respond = (_, response) => response.writeHead(429, { "retry-after": value() }).end();
    const { next_attempt_at, attempts } = await answeredBy(respond, { retry_schedule: [60] });
    expect(Math.round((Date.parse(next_attempt_at) - Date.parse(attempts[0].started_at)) / 60_000)).toBe(minutes);
  });
});

it("through HOOKLINE_PROXY_URL deliveries use the proxy, and the guard judges their target", async () => {
  const proxy = await closedAfterTest(startProxy({ credentials: "ann:secret" }));
  const receiver = await closedAfterTest(startTlsReceiver(certificate));
  const server = await startServer({
    env: { NODE_EXTRA_CA_CERTS, HOOKLINE_PROXY_URL: proxy.url.replace("//", "//ann:secret@") },
  });
  onTestFinished(() => server.kill());
  const byName = await subscribe(server, `https://localhost:${receiver.port}`);
  const byAddress = await subscribe(server, `https://127.0.0.1:${receiver.port}`);
  await server.restart({ HOOKLINE_ALLOW_NETWORKS: "localhost" });

  expect((await byName.deliver()).status).toBe("succeeded");
  const { error } = (await byAddress.deliver()).attempts[0];
  expect(error).toEqual({ code: "blocked", message: expect.stringContaining("HOOKLINE_ALLOW_NETWORKS") });
  expect((await byAddress.test()).error).toEqual(error);
  expect((await server.api("POST", "/webhooks", { url: `https://0x7f.1:${receiver.port}` })).status).toBe(422);
  expect(proxy.requests).toEqual([`CONNECT localhost:${receiver.port}`]);
  expect(receiver.requests).toHaveLength(1);
});

it("the owner gets a mail, over STARTTLS and with a password, when a delivery gives up", async () => {
  const smtp = await closedAfterTest(
    startSmtp({
      ...certificate,
      authOptional: false,
      onAuth: ({ username, password }, _, done) => done(null, { user: password === "p@ss:%" ? username : undefined }),
    }),
  );
  const server = await startServer({
    env: {
      NODE_EXTRA_CA_CERTS,
      HOOKLINE_SMTP_URL: smtp.url.replace("//", "//ann%40example.com:p%40ss%3A%25@"),
      HOOKLINE_MAIL_FROM: "hooks@example.com",
      HOOKLINE_ADMIN_EMAIL: "owner@example.com",
      HOOKLINE_ADMIN_PASSWORD: "a long enough password",
    },
  });
  onTestFinished(() => server.kill());
  const receiver = await closedAfterTest(startReceiver(503));
  const delivery = await (await subscribe(server, receiver.url, { retry_schedule: [] })).deliver();

  const mail = await waitUntil(() => smtp.mails[0], { description: () => `a mail:\n${server.output()}` });
  expect(mail.to).toEqual(["owner@example.com"]);
  expect(mail.text).toContain("503 Service Unavailable");
  expect(mail.text).toContain(`${server.url}/deliveries?workspace=default&delivery=${delivery.id}`);
});
