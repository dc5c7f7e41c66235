import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { signInOverHttp } from "@/testing/access/sign-in";
import { databaseEnv, engines } from "@/testing/engines";
import { startHookline } from "@/testing/hookline-process";
import { startReceiver } from "@/testing/receiver";
import { allRows } from "@/testing/rows";
import { type ServerOptions, startServer, type TestServer } from "@/testing/server";
import { waitUntil } from "@/testing/wait";

const owner = { email: "owner@example.com", password: "MARKER-owner-password" };
const ownerEnv = { HOOKLINE_ADMIN_EMAIL: owner.email, HOOKLINE_ADMIN_PASSWORD: owner.password };

async function start(options: ServerOptions) {
  const server = await startServer(options);
  onTestFinished(server.kill);
  return server;
}

async function call({ url }: TestServer, headers: Record<string, string>, path: string, body?: object) {
  const answer = await fetch(`${url}/api/v1${path}`, {
    method: body ? "POST" : "GET",
    headers,
    body: JSON.stringify(body),
  });
  return { status: answer.status, body: await answer.json() };
}

test("three processes that start at once each print a link; any process takes it, and its cookie", async () => {
  const env = await databaseEnv("postgres");
  const [first, second, third] = await Promise.all([start({ env }), start({ env }), start({ env })]);
  const linkOf = async (server: TestServer) => ({
    "x-api-key": await waitUntil(() => /^ {2}http\S+\/setup#token=(\S+)$/m.exec(server.output())?.[1]),
  });
  expect((await call(second, await linkOf(first), "/setup", owner)).status).toBe(201);
  expect((await call(third, await linkOf(third), "/setup", { ...owner, email: "late@example.com" })).status).toBe(401);
  const { headers } = await signInOverHttp(first, owner);
  expect((await call(third, { cookie: headers.cookie ?? "" }, "/session")).body.role).toBe("owner");
});

test("pages carry their policy, and sign-in refuses what did not come from its form", async () => {
  const server = await start({ env: ownerEnv });
  const { headers } = await signInOverHttp(server, owner);
  expect(server.output()).not.toContain("/setup");
  const nonces = new Set();
  const paths = ["/login", "/invite", "/portal", "/", "/settings/webhooks", "/no-such-page"];
  for (const path of paths) {
    const page = await fetch(server.url + path, { headers });
    const policy = page.headers.get("content-security-policy") ?? "";
    const nonce = /script-src 'nonce-(\S+)' 'strict-dynamic';/.exec(policy)?.[1];
    nonces.add(nonce);
    expect(policy, path).toContain("frame-ancestors 'none'");
    expect(page.headers.get("referrer-policy")).toBe("same-origin");
    expect((await page.text()).match(/<script[^>]*>/g)?.filter((tag) => !tag.includes(`nonce="${nonce}"`))).toEqual([]);
  }
  expect(nonces.size).toBe(paths.length);

  const post = (body: object, origin = server.url) =>
    fetch(`${server.url}/api/auth/callback/credentials`, {
      method: "POST",
      redirect: "manual",
      headers: { origin },
      body: new URLSearchParams({ ...body }),
    });
  expect((await post(owner, "https://elsewhere.test")).status).toBe(403);
  expect((await post(owner)).headers.get("location")).toContain("error=MissingCSRF");
  expect((await post({ ...owner, password: "a".repeat(20_000) })).status).toBe(413);
});

describe.each(engines)("on %s", (engine) => {
  test("an owner who is locked out gets back in from the command line, and no marker is kept anywhere", async () => {
    const apiKey = "MARKER-environment-key-0123456789";
    const server = await start({ engine, env: { ...ownerEnv, HOOKLINE_API_KEY: apiKey, HOOKLINE_LOG_LEVEL: "debug" } });
    const receiver = await startReceiver((request, response) =>
      response.writeHead(500).end(JSON.stringify(request.headers)),
    );
    onTestFinished(receiver.close);
    const { headers } = await signInOverHttp(server, owner);
    // The password in the wrong field.
    expect((await signInOverHttp(server, { email: owner.password, password: "MARKER-wrong" })).outcome).toBe(
      "credentials",
    );

    const url = receiver.url.replace("//", "//user:MARKER-url-password@");
    const fields = { url, headers: { "X-Token": "MARKER-header-value" } };
    const { id } = (await server.api("POST", "/webhooks", { ...fields, secret: "MARKER-secret" })).body;
    const { key } = (await server.api("POST", "/api-keys", { name: "k", scope: "admin" })).body;
    const { token } = (await server.api("POST", "/workspaces/default/portal-links")).body;
    const invitation = (await call(server, headers, "/users", { email: "ada@example.com", role: "viewer" })).body.url;
    await server.api("POST", `/webhooks/${id}/rotate-secret`, { secret: "MARKER-second-secret" });
    const answers = [
      await server.api("PATCH", `/webhooks/${id}`, fields),
      await server.api("PATCH", `/webhooks/${id}`, {
        url: "ftp://user:MARKER-refused@host",
        headers: { X: "MARKER\n" },
      }),
      await call(server, { "x-api-key": token }, `/webhooks/${id}/test`, {}),
      await call(server, { "x-api-key": key }, "/events", { type: "order.paid", data: 1 }),
      await call(server, { "x-api-key": "hk_MARKER-unknown" }, "/session"),
    ];
    await receiver.waitFor(2);
    expect(receiver.requests[0]?.headers["x-token"]).toBe("MARKER-header-value");
    const deliveries = await waitUntil(async () => {
      const { data } = (await server.api("GET", "/deliveries")).body;
      return data.every((delivery: { attempt_count: number }) => delivery.attempt_count > 0) && data;
    });

    const command = startHookline(["users", "reset-password"], server.env);
    expect(await command.ended, command.output()).toBe(0);
    const password = /New password: (\S+)/.exec(command.output())?.[1] ?? "";
    expect((await call(server, headers, "/session")).status).toBe(401);
    expect((await signInOverHttp(server, owner)).outcome).toBe("credentials");
    expect((await signInOverHttp(server, { ...owner, password })).outcome).toBe("ok");

    const paths = [
      "/webhooks",
      `/webhooks/${id}/verification-code`,
      "/events",
      "/stats",
      "/api-keys",
      "/users",
      "/settings",
      "/audit-log",
    ];
    for (const path of [
      ...paths,
      "/workspaces/default/portal-links",
      ...deliveries.map((each: { id: string }) => `/deliveries/${each.id}`),
    ]) {
      const answer = await server.api("GET", path);
      expect(answer.status, path).toBe(200);
      answers.push(answer);
    }
    const folder = server.env.HOOKLINE_DATA_DIR ?? "";
    const places = {
      answers: JSON.stringify(answers),
      log: server.output(),
      rows: JSON.stringify(await allRows(server.env)),
      files: readdirSync(folder)
        .map((name) => readFileSync(join(folder, name), "latin1"))
        .join(),
    };
    const secrets = ["MARKER", btoa("user:MARKER-url-password"), key, token, invitation.split("=")[1], password];
    for (const [place, text] of Object.entries(places)) {
      expect(
        secrets.filter((secret) => text.toLowerCase().includes(secret.toLowerCase())),
        place,
      ).toEqual([]);
    }
  });
});
