import { createHmac } from "node:crypto";
import { Webhook } from "standardwebhooks";
import { expect } from "vitest";
import type { Receiver } from "@/testing/receiver";
import type { TestServer } from "@/testing/server";
import { waitUntil } from "@/testing/wait";
import { HEADER_VALUE, type Keepsakes, signIn } from "./populate";

/** Checks that all that `populate` left still works, and lets its pending retries succeed. */
export async function expectIntact(server: TestServer, receiver: Receiver, kept: Keepsakes): Promise<void> {
  receiver.requests.length = 0;
  receiver.respondWith(200);

  expect(await signIn(server, kept.owner)).not.toBeNull();
  const repeat = await fetch(`${server.url}/api/v1/events`, {
    method: "POST",
    headers: { authorization: `Bearer ${kept.apiKey}` },
    body: kept.publish,
  });
  expect([repeat.status, (await repeat.json()).id]).toEqual([200, kept.eventId]);
  for (const [path, answer] of Object.entries(kept.answers)) {
    expect((await server.api("GET", path)).body).toMatchObject(answer);
  }

  if (kept.pull) {
    const pulled = await fetch(`${server.url}/api/v1/webhooks/${kept.pull.webhookId}/pull`, {
      method: "POST",
      headers: { authorization: `Bearer ${kept.pull.token}` },
    });
    expect((await pulled.json()).data).toMatchObject([{ event_type: "order.paid" }]);
  }

  const backlog = async () => (await server.api("GET", "/stats?workspace=acme")).body.backlog.count;
  await waitUntil(async () => (await backlog()) === 0, { timeoutMs: 40_000 });
  const [custom, standard, ...others] = receiver.requests.toSorted((a, b) => a.path.localeCompare(b.path));
  expect(others).toEqual([]);
  expect(standard).toMatchObject({ text: kept.standard.body, headers: { "x-token": HEADER_VALUE } });
  new Webhook(kept.standard.secret).verify(standard.text, standard.headers);
  const signature = createHmac("sha256", kept.custom.secret).update(kept.custom.body).digest("hex");
  expect(custom).toMatchObject({ text: kept.custom.body, headers: { "x-own-signature": signature } });
}
