import { describe, expect, it, onTestFinished } from "vitest";
import { engines } from "@/testing/engines";
import { startReceiver } from "@/testing/receiver";
import { upTo } from "@/testing/scene";
import { startServer } from "@/testing/server";
import { waitUntil } from "@/testing/wait";

/** SQLite has one process. */
async function startInstallation(engine) {
  const first = await startServer({ engine });
  const servers = engine === "postgres" ? [first, await startServer({ env: first.env })] : [first];
  onTestFinished(() => Promise.all(servers.map((server) => server.kill())));
  return servers;
}

async function publishInTurn(servers, batches, size) {
  for (const batch of upTo(batches)) {
    const events = upTo(size, batch * size).map((data) => ({ type: "counted", data }));
    expect((await servers[batch % servers.length].api("POST", "/events/batch", { events })).status).toBe(202);
  }
}

describe.each(engines)("with every process of an installation on %s", (engine) => {
  it("an ordered webhook gets 1,000 events in order, through random failures and restarts", async () => {
    const servers = await startInstallation(engine);
    let seed = 7;
    const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
    const accepted = [];
    let open = 0;
    let mostOpen = 0;
    const receiver = await startReceiver((request, response) => {
      mostOpen = Math.max(mostOpen, ++open);
      setImmediate(() => {
        open--;
        const luck = random();
        if (luck < 0.03) return response.destroy();
        if (luck < 0.1) return response.writeHead(luck < 0.06 ? 503 : 500).end();
        accepted.push(JSON.parse(request.text).data);
        response.end();
      });
    });
    onTestFinished(receiver.close);
    await servers[0].api("POST", "/webhooks", {
      url: receiver.url,
      ordered: true,
      retry_schedule: Array(20).fill(0.01),
    });
    await publishInTurn(servers, 50, 20);

    // Each process goes down once, so whichever had the webhook loses it.
    for (const [index, server] of servers.entries()) {
      await waitUntil(() => accepted.length >= 200 * (index + 1), { timeoutMs: 60_000 });
      await server.restart();
    }
    await waitUntil(() => accepted.length >= 1_000, { timeoutMs: 90_000 });

    expect(accepted).toEqual(upTo(1_000));
    expect(receiver.requests.length).toBeGreaterThan(1_050);
    expect(mostOpen).toBe(1);
  });

  it("a rate limit holds", async () => {
    const servers = await startInstallation(engine);
    const receiver = await startReceiver();
    onTestFinished(receiver.close);
    const { id } = (await servers[0].api("POST", "/webhooks", { url: receiver.url, rate_limit: 20 })).body;
    await publishInTurn(servers, 10, 5);
    await waitUntil(async () => (await servers[0].api("GET", `/webhooks/${id}`)).body.stats.succeeded === 50);

    // A slow machine only spreads the requests further, so this bounds the rate and times nothing.
    const { data } = (await servers[0].api("GET", "/deliveries")).body;
    const starts = data.map((delivery) => Date.parse(delivery.last_attempt.started_at)).sort();
    expect(Math.min(...starts.slice(20).map((start, index) => start - starts[index]))).toBeGreaterThanOrEqual(1_000);
    expect(receiver.requests).toHaveLength(50);
  });
});
