import { describe, expect, it, onTestFinished } from "vitest";
import { operations } from "@/lib/contracts/operations";
import { serveScene } from "@/testing/api";
import { freePort } from "@/testing/free-port";
import { startReceiver } from "@/testing/receiver";
import { upTo } from "@/testing/scene";
import { exactJson, Hookline } from ".";

const EVENT = { type: "order.paid", data: { order: 1 } };

/** Stands where Hookline would, and gives the answers in turn; the last one stays. */
async function fakeServer(...answers) {
  const server = await startReceiver((request, response) =>
    answers[Math.min(server.requests.length, answers.length) - 1](response, request),
  );
  onTestFinished(server.close);
  return server;
}

const answer =
  (status, headers = {}, body = "{}") =>
  (response) =>
    response.writeHead(status, headers).end(body);

describe("the client", () => {
  it("has one method for each operation", () => {
    const hookline = new Hookline({ url: "" });
    expect(Object.values(hookline).flatMap(Object.values)).toHaveLength(operations.length);
    expect(Object.keys(hookline.eventTypes)).toContain("import");
    expect(Object.keys(hookline.webhooks)).toContain("rotateSecret");
  });

  it("gives payloads parsed, or as their exact text on request", async () => {
    const hookline = new Hookline(await serveScene());
    const text = '{"id":9007199254740993,"b":1.0}';
    const { id } = await hookline.events.publish({ type: "a", data: exactJson(` ${text}\n`) });
    expect((await hookline.events.get({ id })).data).toEqual(JSON.parse(text));
    expect((await hookline.events.get({ id }, { exact: true })).data.text).toBe(text);
  });

  it("gives one page when a list is awaited, and every item when it is iterated", async () => {
    const scene = await serveScene();
    await scene.publish(7);
    const hookline = new Hookline({ ...scene, url: ` ${scene.url}/api/v1/ `, apiKey: `${scene.apiKey}\n` });
    expect((await hookline.events.list({ limit: 3 })).data).toHaveLength(3);
    const payloads = [];
    for await (const { id } of hookline.events.list({ limit: 3 }))
      payloads.push((await hookline.events.get({ id })).data);
    expect(payloads).toEqual(upTo(7).reverse());
  });

  it("stores a publish once although its first answer was lost", async () => {
    const scene = await serveScene();
    const relay = (isLost) => async (response, request) => {
      const { authorization } = request.headers;
      const real = await fetch(scene.url + request.path, {
        method: "POST",
        headers: { authorization },
        body: request.text,
      });
      if (isLost) response.destroy();
      else response.writeHead(real.status).end(await real.text());
    };
    const proxy = await fakeServer(relay(true), relay(false), relay(true), relay(false));
    const hookline = new Hookline({ url: proxy.url, apiKey: scene.apiKey });
    await hookline.events.publish(EVENT);
    await hookline.events.publishBatch({ events: [EVENT, EVENT] });
    expect(proxy.requests).toHaveLength(4);
    expect((await scene.call("events_list", {})).data).toHaveLength(3);
  });

  it("waits as long as Retry-After says, and gives up at once when that is too long", async () => {
    const server = await fakeServer(
      answer(429, { "retry-after": "1" }),
      answer(202),
      answer(503, { "retry-after": "3600" }),
    );
    const hookline = new Hookline(server);
    const started = performance.now();
    await hookline.events.publish(EVENT);
    expect(performance.now() - started).toBeGreaterThan(990);
    await expect(hookline.events.publish(EVENT)).rejects.toMatchObject({ status: 503, retryAfterSeconds: 3600 });
    expect(server.requests).toHaveLength(3);
  });

  it("tries again after a time-out, but not after a refusal, and never repeats another write", async () => {
    const server = await fakeServer(() => {}, answer(422), answer(503));
    const hookline = new Hookline({ url: server.url, timeoutMs: 1_500 });
    await expect(hookline.events.publish(EVENT)).rejects.toMatchObject({ status: 422 });
    await expect(hookline.webhooks.create({ inbox: true })).rejects.toMatchObject({ status: 503 });
    expect(server.requests).toHaveLength(3);
  });

  it("stops waiting to retry when it is aborted", async () => {
    const server = await fakeServer(answer(429, { "retry-after": "50" }));
    const controller = new AbortController();
    const publishing = new Hookline(server).events.publish(EVENT, { signal: controller.signal });
    await server.waitFor(1);
    controller.abort();
    await expect(publishing).rejects.toMatchObject({ name: "AbortError" });
  });

  it("throws a refusal with its code, its fields and the request's id", async () => {
    await expect(new Hookline(await serveScene()).webhooks.create({})).rejects.toMatchObject({
      name: "ApiError",
      code: "invalid_input",
      errors: [{ path: "url", message: "Is required." }],
      requestId: expect.stringMatching(/^req_/),
    });
  });

  it("does not take a redirect or another site's page for a success", async () => {
    const server = await fakeServer(answer(301, { location: "/elsewhere" }), answer(200, {}, "<html>"));
    const hookline = new Hookline(server);
    await expect(hookline.events.publish(EVENT)).rejects.toThrow("redirects to /elsewhere");
    await expect(hookline.events.publish(EVENT)).rejects.toMatchObject({ code: "unexpected_answer" });
  });

  it.each(["", " ", "..", undefined])("sends nothing for the id %j, which would reach another route", async (id) => {
    const server = await fakeServer(answer(204));
    await expect(new Hookline(server).portalLinks.delete({ workspace: "acme", id })).rejects.toMatchObject({
      status: 422,
    });
    expect(server.requests).toEqual([]);
  });

  it("says why a server cannot be reached, and refuses a bad address or key without repeating it", async () => {
    const url = `http://127.0.0.1:${await freePort()}`;
    await expect(new Hookline({ url, retries: 0 }).webhooks.list()).rejects.toThrow(`at ${url} (ECONNREFUSED).`);
    for (const options of [{ url: "localhost:1" }, { url: "http://a:marker@127.0.0.1" }, { url, apiKey: "mar\nker" }]) {
      expect(() => new Hookline(options)).toThrow(/^(?!.*ker)/s);
    }
  });
});
