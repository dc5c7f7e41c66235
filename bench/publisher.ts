import { setTimeout as sleep } from "node:timers/promises";
import { Pool } from "undici";
import type { Payloads } from "./workload";

export interface Load {
  first: number;
  events: number;
  payloads: Payloads;
  /** 1 uses the route for single events. */
  batchSize: number;
  connections: number;
  /** JSON members, each with its comma, that go before the data. */
  fields?: (n: number) => string;
}

/** For a contender with an API of its own: the request that publishes event `n` with this data. */
export type SinglePublish = (n: number, data: string) => { path: string; body: string };

const EVENTS = "/api/v1/events";
const TYPE = '"type":"order.paid",';

/** Publishes over HTTP, to each of a contender's addresses in turn. */
export class Publisher {
  private readonly pools: Pool[];
  private readonly headers: Record<string, string>;
  private sent = 0;

  constructor(
    urls: readonly string[],
    apiKey: string,
    private readonly single?: SinglePublish,
  ) {
    this.pools = urls.map((url) => new Pool(url));
    this.headers = { authorization: `Bearer ${apiKey}`, "content-type": "application/json" };
  }

  /** As fast as the responses come. */
  async publish({ first, events, payloads, batchSize, connections, fields = () => TYPE }: Load): Promise<void> {
    const end = first + events;
    let next = first;
    const connection = async (): Promise<void> => {
      while (next < end) {
        if (this.single) {
          const { path, body } = this.single(next, payloads(next++));
          await this.post(path, body);
          continue;
        }
        const batch: string[] = [];
        for (; batch.length < batchSize && next < end; next++) batch.push(`{${fields(next)}"data":${payloads(next)}}`);
        await (batchSize === 1
          ? this.post(EVENTS, batch.join())
          : this.post(`${EVENTS}/batch`, `{"events":[${batch.join()}]}`));
      }
    };
    await Promise.all(Array.from({ length: connections }, connection));
  }

  /** At a fixed rate, whether or not responses come. Gives the time at which each was sent. */
  async publishSteadily(first: number, events: number, perSecond: number, payloads: Payloads): Promise<number[]> {
    const start = performance.now();
    const sentAt: number[] = [];
    const responses: Promise<void>[] = [];
    for (let index = 0; index < events; index++) {
      const wait = start + (index * 1000) / perSecond - performance.now();
      if (wait > 0) await sleep(wait);
      sentAt.push(performance.now());
      responses.push(this.post(EVENTS, `{${TYPE}"data":${payloads(first + index)}}`));
    }
    await Promise.all(responses);
    return sentAt;
  }

  async close(): Promise<void> {
    await Promise.all(this.pools.map((pool) => pool.destroy()));
  }

  private post(path: string, body: string): Promise<void> {
    const pool = this.pools[this.sent++ % this.pools.length] as Pool;
    return new Promise((resolve, reject) => {
      let status = 0;
      pool.dispatch(
        { method: "POST", path, headers: this.headers, body },
        {
          onRequestStart() {},
          onResponseStart: (_controller, statusCode) => void (status = statusCode),
          onResponseEnd: () => (status === 202 ? resolve() : reject(new Error(`Void run: a publish got ${status}.`))),
          onResponseError: (_controller, error) => reject(error),
        },
      );
    });
  }
}
