import type { Socket } from "node:net";
import { Client, type Dispatcher, errors } from "undici";
import type { NetworkRules } from "@/lib/delivery/destination";
import type { Line } from "./dialer";
import type { SendRequest } from "./types";

const IDLE_MS = 15_000;
// A busy connection is never idle, and would otherwise follow no change in DNS.
const LIFETIME_MS = 60_000;
const MAX_HEADER_BYTES = 64 * 1024;
const CONTINUE = /^HTTP\/1\.[01] 100/;
const STATUS_LAST_DIGIT = 11;

function hasAuthorization(headers: Record<string, string>): boolean {
  return Object.keys(headers).some((name) => name.toLowerCase() === "authorization");
}

/** One socket that carries one request at a time. undici speaks HTTP on it, but never opens another. */
export class Connection {
  readonly socket: Socket;
  private readonly line: Line;
  private readonly client: Client;
  private readonly judgedBy: NetworkRules;
  private readonly retireAt = performance.now() + LIFETIME_MS;
  private awaitsFirstBytes = false;

  constructor(origin: string, line: Line, judgedBy: NetworkRules) {
    this.line = line;
    this.socket = line.socket;
    this.judgedBy = judgedBy;
    this.client = new Client(origin, {
      connect: (_, callback) => {
        queueMicrotask(() => {
          if (this.socket.destroyed) this.client.destroy(new errors.SocketError("closed"), () => undefined);
          else callback(null, this.socket);
        });
      },
      headersTimeout: 0,
      bodyTimeout: 0,
      keepAliveTimeout: IDLE_MS,
      keepAliveMaxTimeout: IDLE_MS,
      maxHeaderSize: MAX_HEADER_BYTES,
    });
    this.tolerateContinue();
  }

  isUsable(rules: NetworkRules, now: number): boolean {
    return rules === this.judgedBy && now < this.retireAt && !this.socket.destroyed;
  }

  post(request: SendRequest, handler: Dispatcher.DispatchHandler): void {
    const { destination, body } = request;
    let { headers } = request;
    let { path } = destination;
    // As with curl, a header that was set on purpose counts before the URL's credentials.
    if (destination.authorization !== null && !hasAuthorization(headers)) {
      headers = { ...headers, authorization: destination.authorization };
    }
    if (this.line.forwardedBy) {
      headers = { ...headers, ...this.line.forwardedBy.headers };
      path = destination.origin + path;
    }
    this.awaitsFirstBytes = true;
    this.client.dispatch({ method: "POST", path, headers, body }, handler);
  }

  destroy(): void {
    this.client.destroy(null, () => undefined);
    this.socket.destroy();
  }

  /**
   * Some servers send "100 Continue" unasked. HTTP requires a client to skip it, but undici fails on it, while it does
   * skip every other interim status. So it gets to read 102.
   */
  private tolerateContinue(): void {
    const read = this.socket.read.bind(this.socket);
    this.socket.read = (size?: number): Buffer | null => {
      const chunk = read(size) as Buffer | null;
      if (chunk !== null && this.awaitsFirstBytes) {
        this.awaitsFirstBytes = false;
        if (CONTINUE.test(chunk.toString("latin1", 0, STATUS_LAST_DIGIT + 1))) chunk.write("2", STATUS_LAST_DIGIT);
      }
      return chunk;
    };
  }
}
