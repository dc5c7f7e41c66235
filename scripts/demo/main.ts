// A throwaway installation with local receivers and a steady flow of real deliveries.
import { randomBytes, randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { type Call, createCall } from "@/lib/client";
import { startReceiver } from "@/testing/receiver";
import { startServer } from "@/testing/server";
import { nextShopEvent, shopEventTypes } from "./shop";
import { type Subscriber, subscribers } from "./subscribers";

const OPENING_EVENTS = 120;

async function subscribe(call: Call, { path, webhook, answer }: Subscriber): Promise<void> {
  const receiver = await startReceiver(async (request, response) => {
    // A demo may run for days, and nothing reads the record.
    receiver.requests.length = 0;
    const { status, body, afterMs } = answer(request);
    await sleep(afterMs);
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  });
  await call("webhooks_create", { ...webhook, url: receiver.url + path });
}

// The server and the temporary folders go when this process does: see testing/leftovers.ts.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(0));

const owner = { email: "demo@example.com", password: randomBytes(8).toString("hex") };
const server = await startServer({
  env: { PORT: process.env.PORT, HOOKLINE_ADMIN_EMAIL: owner.email, HOOKLINE_ADMIN_PASSWORD: owner.password },
});
const call = createCall(server);

try {
  await call("event_types_import", {
    event_types: shopEventTypes.map(({ name, group, description, data }) => ({
      name,
      group,
      description,
      sample: data(),
    })),
  });
  for (const subscriber of subscribers) await subscribe(call, subscriber);
  await call("events_publish_batch", { events: Array.from({ length: OPENING_EVENTS }, nextShopEvent) });

  console.log(`
The Hookline demo is running. A made-up shop publishes about one event a second.

  Dashboard  ${server.url}
  Email      ${owner.email}
  Password   ${owner.password}
  API key    ${server.apiKey}

${subscribers.map(({ webhook, behaviour }) => `  ${webhook.description.padEnd(20)}${behaviour}`).join("\n")}

Ctrl-C stops it and deletes its data.`);

  for (;;) {
    await sleep(randomInt(300, 1_700));
    await call("events_publish", nextShopEvent());
  }
} catch (error) {
  console.error(`The demo stopped: ${String(error)}\n\nThe server's last words:\n${server.output().slice(-2_000)}`);
  process.exit(1);
}
