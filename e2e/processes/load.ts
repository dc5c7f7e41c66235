import { setTimeout as sleep } from "node:timers/promises";
import type { Receiver } from "@/testing/receiver";
import { upTo } from "@/testing/scene";
import type { TestServer } from "@/testing/server";
import { waitUntil } from "@/testing/wait";

export const WEBHOOKS = 10;
const BATCH = 50;

/** Each event number goes to one of them. */
export async function addWebhooks(server: TestServer, receiver: Receiver): Promise<void> {
  for (const index of upTo(WEBHOOKS)) {
    const fields = { url: `${receiver.url}/${index}`, events: [`load.${index}`], timeout_seconds: 60 };
    const { status, text } = await server.api("POST", "/webhooks", fields);
    if (status !== 201) throw new Error(text);
  }
}

/** Spreads numbered events over the servers. A publish that gets a 503 or no answer is repeated on the next one. */
export async function publishAcross(servers: TestServer[], numbers: number[]): Promise<void> {
  const waiting = [...numbers];
  const publisher = async (turn: number): Promise<void> => {
    while (waiting.length > 0) {
      const events = waiting
        .splice(0, BATCH)
        .map((data) => ({ type: `load.${data % WEBHOOKS}`, data, idempotency_key: `n${data}` }));
      const isAccepted = async (): Promise<boolean> => {
        const answer = await servers[turn++ % servers.length]
          .api("POST", "/events/batch", { events })
          .catch(() => null);
        if (answer && answer.status >= 300 && answer.status !== 503) throw new Error(answer.text);
        return answer !== null && answer.status !== 503;
      };
      await waitUntil(isAccepted, { timeoutMs: 60_000, intervalMs: 100 });
      // Keeps publishing from finishing long before delivery does.
      await sleep(10);
    }
  };
  await Promise.all(upTo(3).map(publisher));
}

export function numbersAt({ requests }: Receiver): number[] {
  return requests.map((request): number => JSON.parse(request.text).data).sort((left, right) => left - right);
}

export async function untilSucceeded(server: TestServer, count: number): Promise<void> {
  const isDone = async (): Promise<boolean> => (await server.api("GET", "/stats")).body.succeeded >= count;
  await waitUntil(isDone, { timeoutMs: 90_000, intervalMs: 200 });
}
