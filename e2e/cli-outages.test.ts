import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { runCli } from "@/testing/cli";
import { upTo } from "@/testing/scene";
import { startServer, type TestServer } from "@/testing/server";
import { waitUntil } from "@/testing/wait";
import { ESCAPES, openWorkspace } from "./cli-workspace";

let server: TestServer;
beforeAll(async () => void (server = await startServer()));
afterAll(() => server.kill());

/** Its webhook has three deliveries that got a 503 and wait an hour for their retry. */
async function openWorkspaceThatIsDown() {
  const opened = await openWorkspace(server, 503, { retry_schedule: [3600, 3600] });
  await opened.publish(3);
  await waitUntil(async () => (await server.api("GET", `/webhooks/${opened.id}`)).body.stats.undelivered === 3);
  return opened;
}

describe("hookline webhooks", () => {
  it("shows a webhook as down with its cause, even after a test succeeds", async () => {
    const { cli, json, id, receiver, workspace } = await openWorkspaceThatIsDown();
    await server.api("POST", "/webhooks", { workspace, inbox: true });
    receiver.respondWith(200);
    expect((await cli("webhooks", "test", id)).code).toBe(0);

    expect((await cli("webhooks", "list", "--health", "down")).stdout).toMatch(
      new RegExp(
        `^ID +STATUS +LAST +EVENTS +URL +HEALTH +UNDELIVERED +CAUSE +PENDING\\n${id} +active +503 .* down +3 +503 +3\\n$`,
      ),
    );
    const { stdout } = await cli("webhooks", "get", id);
    expect(stdout).toMatch(/^Health +down since \S+Z\nCause +.*503/m);
    expect(stdout).toMatch(/^Undelivered +3\nLast attempt +200 at \S+Z \(a test\)$/m);
    expect((await json("webhooks", "list", "--health", "healthy")).data).toMatchObject([{ inbox: true }]);
    expect((await cli("webhooks", "list", "--health", "degraded")).stderr).toMatch(/^No webhook matches.*--workspace/);
    expect((await cli("webhooks", "list", "--health", "bad")).code).toBe(2);
  });

  it("searches the webhooks of every workspace that the key can reach", async () => {
    const first = await openWorkspace(server, 200, { description: "Ledger feed" });
    const second = await openWorkspace(server, 200, { description: "The ledger" });
    await openWorkspace(server);
    const args = ["webhooks", "list", "--workspace", "*", "--search", "LEDGER"];
    expect((await runCli(server, args)).stdout).toMatch(
      new RegExp(`^WORKSPACE +ID .*\\n${second.workspace} +${second.id} .*\\n${first.workspace} +${first.id} .*\\n$`),
    );
    expect((await first.json(...args)).data).toMatchObject([{ id: first.id }]);
  });

  it("turns catching up on and off, and otherwise leaves it alone", async () => {
    const { cli, json } = await openWorkspace(server);
    expect((await json("webhooks", "create", "--inbox")).catch_up).toBe(false);
    const { id } = await json("webhooks", "create", "--inbox", "--catch-up");
    expect((await cli("webhooks", "update", id, "--description", "a")).stdout).toMatch(/^Catch up +yes$/m);
    expect((await json("webhooks", "update", id, "--no-catch-up")).catch_up).toBe(false);
    expect((await json("webhooks", "update", id, "--description", "b")).catch_up).toBe(false);
  });

  it("counts pending deliveries, cancels them, and shows them as cancelled", async () => {
    const { cli, json, id } = await openWorkspaceThatIsDown();
    expect((await cli("webhooks", "cancel", id, "--dry-run")).stdout).toBe("Would cancel 3 pending deliveries.\n");
    expect(await json("webhooks", "cancel", id, "--until", "1h")).toEqual({ cancelled: 0 });
    expect((await cli("webhooks", "cancel", id)).stdout).toBe("Cancelled 3 pending deliveries.\n");

    const { stdout } = await cli("deliveries", "list", "--status", "failed");
    expect(stdout.match(/Z +cancelled +1 +503 /g)).toHaveLength(3);
    const detail = await cli("deliveries", "get", /dlv_\w+/.exec(stdout)[0]);
    expect(detail.stdout).toMatch(/^Status +cancelled$[^]*^Cancelled +\S+Z$/m);
  });

  it("recovers waiting retries, and says how many succeeded and failed", async () => {
    const { cli, json, id, receiver } = await openWorkspaceThatIsDown();
    const recover = ["webhooks", "recover", id, "--since", "1h", "--include-pending", "--wait"];
    receiver.respondWith((request, response) =>
      response.writeHead(request.text.includes('"data":0') ? 503 : 200).end(),
    );
    expect(await cli(...recover)).toMatchObject({
      code: 1,
      stdout: "Queued 0 failed deliveries, 3 waiting retries and 0 missed events.\n2 succeeded and 1 failed.\n",
      stderr: expect.stringContaining("1 delivery is still pending, and will be sent or retried when due."),
    });

    receiver.respondWith(200);
    expect(await json(...recover)).toEqual({
      failed: 0,
      missed: 0,
      pending: 1,
      result: { succeeded: 1, failed: 0, remaining: 0 },
    });
    // With nothing to send, the server still has the figures of the recovery before.
    expect(await cli(...recover)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("0 succeeded and 0 failed"),
    });
  });

  it("says that an ordered webhook's later deliveries are still to come", async () => {
    const { cli, id, publish, receiver } = await openWorkspace(server, 503, { ordered: true, retry_schedule: [3_600] });
    await publish(3);
    await waitUntil(async () => (await server.api("GET", `/webhooks/${id}`)).body.stats.undelivered === 1);
    receiver.respondWith((request, response) => request.text.includes('"data":0') && response.end());
    expect(await cli("webhooks", "recover", id, "--since", "1h", "--include-pending", "--wait")).toMatchObject({
      stdout: expect.stringContaining("1 succeeded and 0 failed."),
      stderr: expect.stringContaining("2 deliveries are still pending, and will be sent one by one, in order."),
    });
  });

  it("stops waiting for a recovery when the webhook is disabled", async () => {
    const { cli, id, publish } = await openWorkspace(server, 410, { events: "other", ordered: true });
    await publish(3);
    await server.api("PATCH", `/webhooks/${id}`, { events: "*" });
    expect(await cli("webhooks", "recover", id, "--since", "1h", "--wait")).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("0 succeeded and 1 failed. 2 not sent yet, because the webhook is disabled."),
    });
  });
});

describe("hookline deliveries list", () => {
  it("searches data and metadata in every workspace, and shows the match as text", async () => {
    const [first, second] = [await openWorkspace(server), await openWorkspace(server)];
    const publish = (workspace, fields) => server.api("POST", "/events", { type: "a.b", workspace, ...fields });
    const event = await publish(first.workspace, { data: { order: `Ord_1042${ESCAPES}` } });
    await publish(second.workspace, { data: 1, metadata: { order: "ord_1042" } });
    await second.publish();

    const { stdout } = await runCli(server, ["deliveries", "list", "--workspace", "*", "--search", "ORD_1042"]);
    expect(stdout.split("\n")).toEqual([
      expect.stringMatching(/^WORKSPACE +ID .* MATCH$/),
      expect.stringMatching(`^${second.workspace} +dlv_.* metadata: .*«ord_1042»`),
      expect.stringMatching(`^${first.workspace} +dlv_.*«Ord_1042»`),
      "",
    ]);
    for (const character of "\x1b\x07\x9b\u202e") expect(stdout).not.toContain(character);
    expect((await first.cli("deliveries", "list", "--search", event.body.id)).stdout).toContain('{"order":"Ord_1042');
  });

  it("searches on past pages that are empty", async () => {
    const { cli, workspace } = await openWorkspace(server, 200, { events: "wanted" });
    // The longer the text, the fewer bytes one request searches.
    const text = "needle".padEnd(255, "-");
    await server.api("POST", "/events", { type: "wanted", workspace, data: text });
    const events = upTo(15).map(() => ({ type: "filler", workspace, data: "x".repeat(1_000_000) }));
    for (let batch = 0; batch < 2; batch++) await server.api("POST", "/events/batch", { events });
    const firstPage = await server.api("GET", `/deliveries?workspace=${workspace}&q=${text}`);
    expect(firstPage.body).toMatchObject({ data: [], next_cursor: expect.any(String) });

    expect(await cli("deliveries", "list", "--search", text, "--limit", "1")).toMatchObject({
      stdout: expect.stringContaining(`«${text}»`),
      stderr: expect.stringMatching(/^Searched \d+ events, back to \S+Z\n/),
    });
  });
});
