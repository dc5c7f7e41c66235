import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { type WaitOptions, waitUntil } from "./wait";

export interface ReceivedRequest {
  method: string;
  /** With the query string. */
  path: string;
  /** Names in lower case. */
  headers: Record<string, string>;
  body: Buffer;
  text: string;
}

/** A status code, or a handler that answers, hangs, resets or streams as it likes. */
export type Respond = number | ((request: ReceivedRequest, response: ServerResponse) => unknown);

export interface Receiver {
  /** `http://127.0.0.1:PORT`, without a trailing slash. */
  url: string;
  port: number;
  requests: ReceivedRequest[];
  respondWith(respond: Respond): void;
  /** Waits until at least `count` requests have arrived, and returns all so far. */
  waitFor(count: number, options?: WaitOptions): Promise<ReceivedRequest[]>;
  close(): Promise<void>;
}

/** A real HTTP server on loopback that records what it is sent. */
export async function startReceiver(respond: Respond = 200): Promise<Receiver> {
  const requests: ReceivedRequest[] = [];
  // Idle connections stay open: closing one just as the sender reuses it would fail an attempt at random.
  const server = createServer({ keepAliveTimeout: 0 }, (incoming, response) => {
    const chunks: Buffer[] = [];
    incoming.on("data", (chunk: Buffer) => chunks.push(chunk));
    incoming.on("end", () => {
      const body = Buffer.concat(chunks);
      const { method = "", url: path = "" } = incoming;
      const request = { method, path, headers: flatten(incoming.headers), body, text: body.toString() };
      requests.push(request);
      if (typeof respond === "number") response.writeHead(respond).end();
      else respond(request, response);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;

  return {
    url: `http://127.0.0.1:${port}`,
    port,
    requests,
    respondWith(next) {
      respond = next;
    },
    async waitFor(count, options) {
      const description = (): string => `${count} requests at the receiver; ${requests.length} arrived`;
      await waitUntil(() => requests.length >= count, { intervalMs: 10, description, ...options });
      return [...requests];
    },
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

function flatten(headers: IncomingHttpHeaders): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, String(value)]));
}
