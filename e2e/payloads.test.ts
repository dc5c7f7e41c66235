import { createRequire } from "node:module";
import type { WebhookDefinition } from "@octokit/webhooks-examples";
import { Webhook } from "standardwebhooks";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { engines } from "@/testing/engines";
import { type Respond, startReceiver } from "@/testing/receiver";
import { closedAfterTest } from "@/testing/sending";
import { startServer, type TestServer } from "@/testing/server";
import { waitUntil } from "@/testing/wait";

const definitions: WebhookDefinition[] = createRequire(import.meta.url)("@octokit/webhooks-examples");

describe.each(engines)("payloads on %s", (engine) => {
  let server: TestServer;
  beforeAll(async () => void (server = await startServer({ engine })));
  afterAll(() => server.stop());

  async function subscribe(events: string, respond: Respond = 200, fields = {}) {
    const receiver = await closedAfterTest(startReceiver(respond));
    const { body } = await server.api("POST", "/webhooks", { url: receiver.url, events, ...fields });
    return { receiver, verifier: new Webhook(body.secret) };
  }

  it("all 329 of GitHub's examples arrive equal, and verify with the standardwebhooks package", async () => {
    const { receiver, verifier } = await subscribe("github.*");
    const published = new Map<string, string>();
    for (const { name, examples } of definitions) {
      await Promise.all(
        examples.map(async (data) => {
          const { status, body } = await server.api(
            "POST",
            "/events",
            JSON.stringify({ type: `github.${name}`, data }, null, 2),
          );
          expect(status).toBe(202);
          published.set(body.id, JSON.stringify({ id: body.id, type: body.type, timestamp: body.created_at, data }));
        }),
      );
    }
    expect(published.size).toBe(329);

    const requests = await receiver.waitFor(329, { timeoutMs: 60_000 });
    for (const { body, headers } of requests) verifier.verify(body, headers);
    expect(new Map(requests.map(({ headers, text }) => [headers["webhook-id"], text]))).toEqual(published);
  });

  it("numbers, key order and escapes are the same at the receiver, in the event and in the log", async () => {
    const { receiver, verifier } = await subscribe("exact");
    const samples = [
      '{"id":9007199254740993,"b":1.0,"2":"\\u00e9"}',
      '"é😀\u2028"',
      '"\\u0000"',
      '"\\ud800"',
      '{"a":1,"a":-0,"__proto__":1E400}',
      "null",
    ];
    for (const [index, data] of samples.entries()) {
      const { body: event } = await server.api("POST", "/events", `{"type":"exact","data":${data}}`);
      const request = (await receiver.waitFor(index + 1))[index];
      expect(request.text).toContain(`"data":${data}}`);
      verifier.verify(request.body, request.headers);

      const stored = await server.api("GET", `/events/${event.id}`);
      expect(stored.text).toContain(`"data":${data}`);
      const attempt = await waitUntil(
        async () => (await server.api("GET", `/deliveries/${stored.body.deliveries[0].id}`)).body.attempts[0],
      );
      expect(attempt.request.body).toBe(request.text);
    }
  });

  it("a retry has the same id and body, and a fresh timestamp and signature", async () => {
    const statuses = [500, 200];
    const { receiver, verifier } = await subscribe(
      "retried",
      (_, response) => response.writeHead(statuses.shift() ?? 200).end(),
      { retry_schedule: [1] },
    );
    await server.api("POST", "/events", { type: "retried", data: 1 });
    const [first, second] = await receiver.waitFor(2);
    expect([second.text, second.headers["webhook-id"]]).toEqual([first.text, first.headers["webhook-id"]]);
    expect(Number(second.headers["webhook-timestamp"])).toBeGreaterThan(Number(first.headers["webhook-timestamp"]));
    expect(second.headers["webhook-signature"]).not.toBe(first.headers["webhook-signature"]);
    verifier.verify(second.body, second.headers);
  });
});
