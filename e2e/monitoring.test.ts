import { expect, it, onTestFinished } from "vitest";
import { startReceiver } from "@/testing/receiver";
import { startServer } from "@/testing/server";
import { waitUntil } from "@/testing/wait";

async function start(options) {
  const server = await startServer(options);
  onTestFinished(server.kill);
  return server;
}

const linesOf = (server) =>
  server
    .output()
    .split("\n")
    .filter((line) => line.startsWith("{"))
    .map((line) => JSON.parse(line));

it("logs changes and refusals as JSON with their request id, and no line for a publish or a read", async () => {
  const server = await start({});
  await server.api("POST", "/events", { type: "a", data: 1 });
  await server.api("GET", "/events");
  const created = await server.api("POST", "/webhooks", { inbox: true });
  const refused = await server.api("GET", "/webhooks/none");
  await server.stop();
  expect(linesOf(server).filter((line) => line.request_id)).toMatchObject([
    { level: "info", request_id: created.headers.get("x-request-id"), operation: "webhooks_create", status: 201 },
    { request_id: refused.headers.get("x-request-id"), code: "not_found", actor: "environment" },
  ]);
});

it("keeps secrets, payloads and queries out of the log, even at the level debug", async () => {
  const server = await start({ env: { HOOKLINE_LOG_LEVEL: "debug" } });
  const receiver = await startReceiver((_request, response) => response.writeHead(500).end("marker"));
  onTestFinished(receiver.close);
  const url = `${receiver.url.replace("//", "//user:marker@")}/marker?key=marker`;
  await server.api("POST", "/webhooks", { url, secret: "marker-secret", headers: { "x-key": "marker" } });
  await server.api("POST", "/events", { type: "a", data: "marker" });
  await server.api("POST", "/events", '{"marker"');
  for (const path of ["/events?marker=marker", "/marker", "/webhooks/marker"]) await server.api("GET", path);
  await waitUntil(() => linesOf(server).some((line) => line.outcome === "http_status"));
  await server.stop();
  expect(linesOf(server).some((line) => line.operation === "events_publish" && line.status === 202)).toBe(true);
  expect(server.output()).not.toContain("marker");
  expect(server.output()).not.toContain(server.apiKey);
});

it("serves metrics on a worker, which counts its own attempts", async () => {
  const api = await start({ engine: "postgres", args: ["--role", "api"] });
  const worker = await start({ env: api.env, args: ["--role", "worker"] });
  await api.api("POST", "/webhooks", { inbox: true });
  await api.api("POST", "/events", { type: "a", data: 1 });
  const metricsOf = async (server) => (await server.api("GET", "/api/metrics")).text;
  await waitUntil(async () => (await metricsOf(worker)).includes('hookline_attempts_total{outcome="success"} 1'));
  expect(await metricsOf(worker)).toContain("hookline_events_published_total 0");
  expect(await metricsOf(api)).toContain("hookline_events_published_total 1");
  expect((await worker.api("GET", "/api/docs")).status).toBe(404);
});
