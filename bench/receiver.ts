import { once } from "node:events";
import { createServer, type IncomingMessage, type RequestListener, type Server } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { AddressInfo } from "node:net";
import { Webhook } from "standardwebhooks";
import type { Certificate } from "@/testing/certificates";
import { waitUntil } from "@/testing/wait";
import { chance, type Traffic } from "./traffic";
import { SECRET } from "./workload";

const STALLED_MS = 60_000;
/** Verifying every request would make the receiver the slowest part. */
const VERIFY_EVERY = 2_000;

export interface ReceiverOptions {
  tls?: Certificate;
  respondAfterMs?: number;
  traffic?: Traffic;
}

interface Expectation {
  /** When each (event, webhook) pair first arrived; 0 until then, and -1 for a pair that is not owed. */
  arrivals: Float64Array;
  first: number;
  webhooks: number;
  missing: number;
  done(): void;
  fail(error: Error): void;
}

/** Counts what arrives at `/<webhook number>`, responds with 503 at `/down`, and never responds at `/hang`. */
export class Receiver {
  private expectation: Expectation | undefined;
  private requests = 0;
  /** The deliveries that got a 500, and have not come again. */
  private readonly unretried = new Set<number>();
  private readonly server: Server;

  private constructor(private readonly options: ReceiverOptions) {
    const listener: RequestListener = (request, response) => {
      if (request.url === "/hang") return void request.resume();
      if (request.url === "/down") return void request.resume().on("end", () => response.writeHead(503).end());
      const chunks: Buffer[] = [];
      request.on("data", (chunk: Buffer) => chunks.push(chunk));
      request.on("end", () => {
        response.statusCode = this.count(request, chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks));
        if (options.respondAfterMs) setTimeout(() => response.end(), options.respondAfterMs);
        else response.end();
      });
    };
    this.server = options.tls ? createTlsServer(options.tls, listener) : createServer(listener);
    this.server.keepAliveTimeout = 120_000;
  }

  static async start(options: ReceiverOptions = {}): Promise<Receiver> {
    const receiver = new Receiver(options);
    await once(receiver.server.listen({ port: 0, host: "127.0.0.1", backlog: 8_192 }), "listening");
    return receiver;
  }

  get url(): string {
    return `${this.options.tls ? "https" : "http"}://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  /** Resolves with the arrival times once every webhook has every event. Otherwise the run is void, and it rejects. */
  expect(first: number, events: number, webhooks: number = 1): Promise<Float64Array> {
    const arrivals = new Float64Array(events * webhooks);
    const { traffic } = this.options;
    for (let index = 0; traffic && index < events; index++) {
      const owed = traffic.webhooks[traffic.customerOf(first + index)] as number;
      arrivals.fill(-1, index * webhooks + owed, (index + 1) * webhooks);
    }
    let watchdog: NodeJS.Timeout;
    return new Promise<Float64Array>((resolve, reject) => {
      const expectation = {
        arrivals,
        first,
        webhooks,
        missing: arrivals.reduce((count, time) => count + Number(time === 0), 0),
        done: () => resolve(traffic ? arrivals.filter((time) => time > 0) : arrivals),
        fail: reject,
      };
      this.expectation = expectation;
      let lastMissing = expectation.missing;
      watchdog = setInterval(() => {
        if (expectation.missing === lastMissing)
          reject(new Error(`Void run: ${lastMissing} deliveries never arrived.`));
        lastMissing = expectation.missing;
      }, STALLED_MS);
    }).finally(() => clearInterval(watchdog));
  }

  /** Rejects, which voids the run, unless every delivery that failed comes again. */
  async untilRetried(): Promise<void> {
    const description = (): string => `${this.unretried.size} retries`;
    await waitUntil(() => this.unretried.size === 0, { timeoutMs: STALLED_MS, description });
  }

  close(): void {
    this.server.close().closeAllConnections();
  }

  /** Gives the status to respond with. */
  private count(request: IncomingMessage, body: Buffer): number {
    const { expectation } = this;
    if (!expectation) return 200;
    const start = body.indexOf('{"n":') + 5;
    const n = parseInt(body.toString("latin1", start, start + 10), 10);
    const delivery = n * expectation.webhooks + (Number(request.url?.slice(1)) % expectation.webhooks);
    const slot = delivery - expectation.first * expectation.webhooks;
    if (expectation.arrivals[slot] !== 0) {
      this.unretried.delete(delivery);
      return 200;
    }
    expectation.arrivals[slot] = performance.now();
    try {
      if (this.requests++ % VERIFY_EVERY === 0)
        new Webhook(SECRET).verify(body, request.headers as Record<string, string>);
    } catch (cause) {
      expectation.fail(new Error("Void run: a signature did not verify.", { cause }));
    }
    if (--expectation.missing === 0) expectation.done();
    if (chance(delivery, 3) >= (this.options.traffic?.failing ?? 0)) return 200;
    this.unretried.add(delivery);
    return 500;
  }
}
