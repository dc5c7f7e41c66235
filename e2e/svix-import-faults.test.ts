import { expect, it } from "vitest";
import { runCli } from "@/testing/cli";
import { freePort } from "@/testing/free-port";
import { type Fault, startFaultyRelay } from "@/testing/svix-stand-in";
import { openImport } from "./svix-import-scene";

/** A Svix with this many applications, each with one endpoint. */
async function openFilled(count: number) {
  const scene = await openImport();
  const endpoints = Array.from({ length: count }, (_, index) => {
    const application = scene.svix.addApplication({ uid: `c${index}` });
    return scene.svix.addEndpoint(application, { url: scene.receiver.url }, { headers: { "x-n": String(index) } });
  });
  return { ...scene, endpoints };
}

it("gets through 429s, 5xx and lost responses on both sides, and creates nothing twice", async () => {
  const { svix, server, sdk, report, endpoints } = await openFilled(6);
  const faults: Fault[] = [
    429,
    undefined,
    undefined,
    "drop",
    undefined,
    undefined,
    503,
    undefined,
    undefined,
    undefined,
  ];
  const [from, to] = await Promise.all(
    [svix, server].map(async ({ url }) => (await startFaultyRelay(url, (count) => faults[count % faults.length])).url),
  );
  const six = { created: 6, failed: 0 };
  expect(await report([], { from, to })).toMatchObject({ code: 0, applications: six, endpoints: six });
  expect((await sdk.application.list()).data).toHaveLength(7);
  for (const [index, { fields, key, headers }] of endpoints.entries()) {
    expect((await sdk.endpoint.list(`c${index}`)).data).toMatchObject([{ id: fields.id }]);
    expect(await sdk.endpoint.getSecret(`c${index}`, fields.id)).toEqual({ key });
    expect(await sdk.endpoint.getHeaders(`c${index}`, fields.id)).toMatchObject({ headers });
  }
});

it("waits as long as Retry-After says, but not for an hour", async () => {
  const { svix, run } = await openFilled(1);
  const times: number[] = [];
  const brief = await startFaultyRelay(svix.url, (count) => {
    times.push(performance.now());
    return count === 1 ? { status: 429, retryAfter: 2 } : undefined;
  });
  const waited = await run([], { from: brief.url });
  expect(waited).toMatchObject({ code: 0, stderr: expect.stringContaining("429. Trying again in 2 s.") });
  expect(times[1] - times[0]).toBeGreaterThan(1_900);

  const long = await startFaultyRelay(svix.url, () => ({ status: 429, retryAfter: 3_600 }));
  expect(await run([], { from: long.url })).toMatchObject({ code: 3, stderr: expect.stringContaining("60 minutes") });
});

it("goes on past an endpoint that keeps failing, and never creates it without its secret", async () => {
  const { svix, sdk, report, endpoints } = await openFilled(3);
  const { id } = endpoints[1].fields;
  const isBroken = ({ path }: { path: string }) => path.endsWith(`${id}/secret`);
  const relay = await startFaultyRelay(svix.url, (_, request) => (isBroken(request) ? 500 : undefined));
  expect(await report(["--retries", "2"], { from: relay.url })).toMatchObject({
    code: 1,
    endpoints: { created: 2, failed: 1 },
    problems: [{ id, imported: false, reason: "Svix responded 500." }],
  });
  expect(relay.requests.filter(isBroken)).toHaveLength(3);
  expect((await sdk.endpoint.list("c1")).data).toEqual([]);
});

it("stops when Hookline stays down, and the next run adds the rest", async () => {
  const { server, report } = await openFilled(10);
  const relay = await startFaultyRelay(server.url, (count) => (count > 4 ? 502 : undefined));
  const stopped = await report(["--retries", "1"], { to: relay.url });
  expect(stopped).toMatchObject({ code: 3, stopped: "Hookline responded 502.", applications: { created: 2 } });
  expect(relay.requests).toHaveLength(10);
  expect(await report()).toMatchObject({
    code: 0,
    applications: { created: 8, unchanged: 2 },
    endpoints: { created: 10 },
  });
});

it("says which address, token or key is wrong, without repeating a secret", async () => {
  const { svix, server, run } = await openFilled(1);
  const says = (code: number, text: string) => ({ code, stdout: "", stderr: expect.stringContaining(text) });
  const keyOf = async (fields: object) => (await server.api("POST", "/api-keys", { name: "k", ...fields })).body.key;

  expect(await runCli(server, ["import", "svix", "--token", "t"])).toEqual(says(2, "--url"));
  expect(await runCli(server, ["import", "svix", "--url", svix.url])).toEqual(says(2, "SVIX_TOKEN"));
  const withPassword = await run([], { from: svix.url.replace("//", "//me:hunter2@") });
  expect(withPassword).toEqual(says(2, "--url must look like"));
  const wrongToken = await run(["--token", "hunter2"]);
  expect(wrongToken).toEqual(says(1, "Check SVIX_TOKEN"));
  expect(withPassword.stderr + wrongToken.stderr).not.toContain("hunter2");
  expect(await run([], { from: `${svix.url}/dashboard` })).toEqual(says(1, "404. Check --url."));
  expect(await run([], { from: `http://127.0.0.1:${await freePort()}` })).toEqual(says(3, "Svix could not be reached"));
  for (const apiKey of [
    "wrong",
    await keyOf({ scope: "read" }),
    await keyOf({ scope: "admin", workspace: "default" }),
  ]) {
    expect(await run([], { apiKey })).toEqual(says(1, "an admin key for all workspaces"));
  }
  expect((await run([], { from: `${svix.url}/api/v1/` })).code).toBe(0);
});
