import type { ServerResponse } from "node:http";
import { onTestFinished } from "vitest";
import type { OperationInput, OperationOutput } from "@/lib/contracts/operations";
import type { Delivery } from "@/lib/contracts/operations/deliveries";
import { openHookline, type TestHookline } from "./hookline";
import { type Receiver, type Respond, startReceiver } from "./receiver";
import { waitUntil } from "./wait";

interface Subscriber extends Receiver {
  webhook: OperationOutput<"webhooks_create">;
  id: string;
  /** The `data` of each request so far. */
  received(): unknown[];
  /** Oldest first. */
  deliveries(): Promise<Delivery[]>;
  untilNonePending(): Promise<unknown>;
}

export interface Scene extends TestHookline {
  /** A webhook with a receiver of its own. */
  subscribe(respond?: Respond, fields?: OperationInput<"webhooks_create">): Promise<Subscriber>;
  /** Events whose `data` counts up from `first`. */
  publish(count?: number, options?: { type?: string; first?: number }): Promise<void>;
  /** A step makes only as many attempts as a webhook's window allows, which is one after failures. */
  stepUntil(condition: () => boolean): Promise<unknown>;
}

export function upTo(count: number, first: number = 0): number[] {
  return Array.from({ length: count }, (_, index) => first + index);
}

/** A receiver's handler that answers only when the test says so. */
export function holdAnswers(): { respond: Respond; waiting: ServerResponse[]; answerAll(status: number): void } {
  const waiting: ServerResponse[] = [];
  return {
    waiting,
    respond: (_request, response) => waiting.push(response),
    answerAll: (status) => waiting.splice(0).forEach((response) => response.writeHead(status).end()),
  };
}

/** An in-process Hookline, with short ways to add receivers and publish to them. */
export async function openScene(options: Parameters<typeof openHookline>[0]): Promise<Scene> {
  const hookline = await openHookline(options);
  const { call } = hookline;
  return {
    ...hookline,
    async subscribe(respond, fields) {
      const receiver = await startReceiver(respond);
      onTestFinished(receiver.close);
      const webhook = await call("webhooks_create", { url: receiver.url, ...fields });
      const { id } = webhook;
      return {
        ...receiver,
        webhook,
        id,
        received: () => receiver.requests.map((request) => JSON.parse(request.text).data),
        deliveries: async () => (await call("webhooks_deliveries", { id, limit: 250 })).data.reverse(),
        untilNonePending: () =>
          waitUntil(async () => (await call("webhooks_get", { id })).stats.pending === 0, { timeoutMs: 60_000 }),
      };
    },
    async publish(count = 1, { type = "order.paid", first = 0 } = {}) {
      const events = upTo(count, first).map((data) => ({ type, data }));
      while (events.length > 0) await call("events_publish_batch", { events: events.splice(0, 1_000) });
    },
    stepUntil: (condition) =>
      waitUntil(() => hookline.step().then(condition), { intervalMs: 1, description: condition.toString() }),
  };
}
