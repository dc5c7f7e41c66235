import type { IncomingHttpHeaders } from "node:http";
import { type Dispatcher, errors } from "undici";
import type { Connection } from "./connection";
import { failure, isHangUp } from "./failure";
import type { ConnectionPool } from "./pool";
import { MAX_BODY_BYTES, readableBody } from "./response-body";
import type { SendError, SendRequest, SendResult } from "./types";

// A receiver that hangs up later than this was at work on the request, and did not just close an idle socket.
const STALE_SOCKET_MS = 2_000;

function flatten(headers: IncomingHttpHeaders): Record<string, string> {
  for (const name in headers) {
    const value = headers[name];
    if (Array.isArray(value)) headers[name] = value.filter((part) => typeof part === "string").join(", ");
  }
  return headers as Record<string, string>;
}

/** One request and its answer, under one deadline. It reports exactly once. */
export class Exchange implements Dispatcher.DispatchHandler {
  private readonly request: SendRequest;
  private readonly pool: ConnectionPool;
  private readonly report: (result: SendResult) => void;
  private readonly startedAt = performance.now();
  private readonly chunks: Buffer[] = [];
  private deadline: NodeJS.Timeout | undefined;
  private dialing: AbortController | undefined;
  private connection: Connection | undefined;
  private step = "waiting for an answer";
  private head: { status: number; headers: Record<string, string> } | undefined;
  private received = 0;
  private ended = false;

  constructor(request: SendRequest, pool: ConnectionPool, report: (result: SendResult) => void) {
    this.request = request;
    this.pool = pool;
    this.report = report;
  }

  start(): void {
    this.deadline = setTimeout(() => this.timeOut(), this.request.timeoutMs);
    this.connection = this.pool.takeIdle(this.request, this.startedAt);
    if (this.connection) this.connection.post(this.request, this);
    else void this.postOnNewConnection();
  }

  /** Ends the exchange now. When a status has come it stands, and the body counts as cut. */
  interrupt(error: SendError): void {
    if (this.ended) return;
    this.end(error);
    this.dialing?.abort();
    this.connection?.destroy();
  }

  onRequestStart(): void {
    this.step = "waiting for an answer";
  }

  onResponseStart(controller: Dispatcher.DispatchController, status: number, headers: IncomingHttpHeaders): void {
    // Some servers say 408 as they close an idle connection, and that can cross our request.
    if (status === 408 && /close/i.test(String(headers.connection)) && this.mayHaveMetStaleSocket()) {
      controller.abort(new errors.SocketError("closed"));
    } else if (status >= 200) {
      this.head = { status, headers: flatten(headers) };
    }
  }

  onResponseData(_: Dispatcher.DispatchController, chunk: Buffer): void {
    if (this.ended) return;
    this.chunks.push(chunk);
    this.received += chunk.length;
    if (this.received > MAX_BODY_BYTES) this.interrupt({ code: "connection", message: "The answer is too long." });
  }

  onResponseEnd(): void {
    if (this.ended) return;
    if (this.connection) this.pool.release(this.request, this.connection);
    this.end(null);
  }

  onResponseError(_: Dispatcher.DispatchController, error: Error): void {
    if (this.ended) return;
    if (isHangUp(error) && this.mayHaveMetStaleSocket()) {
      this.connection?.destroy();
      void this.postOnNewConnection();
    } else {
      this.fail(error);
    }
  }

  private mayHaveMetStaleSocket(): boolean {
    const reused = this.dialing === undefined;
    return reused && !this.head && performance.now() - this.startedAt < STALE_SOCKET_MS;
  }

  private async postOnNewConnection(): Promise<void> {
    this.dialing = new AbortController();
    try {
      this.connection = await this.pool.open(this.request, {
        signal: this.dialing.signal,
        onStep: (step) => (this.step = step),
      });
      if (this.ended) this.connection.destroy();
      else this.connection.post(this.request, this);
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    const { host } = new URL(this.request.destination.origin);
    // Under TLS 1.3 a receiver objects to the handshake only after the client has finished it.
    const isTlsAlert = error instanceof Error && "code" in error && String(error.code).startsWith("ERR_SSL_");
    const { code, message } = failure(isTlsAlert ? "tls" : "connection", `The request to ${host} failed`, error);
    this.interrupt({ code, message });
  }

  private timeOut(): void {
    this.interrupt({ code: "timeout", message: `Timed out after ${this.request.timeoutMs / 1000} s ${this.step}.` });
  }

  private end(error: SendError | null): void {
    this.ended = true;
    clearTimeout(this.deadline);
    const durationMs = Math.round(performance.now() - this.startedAt);
    if (!this.head) return this.report({ durationMs, response: null, error });
    const { status, headers } = this.head;
    if (this.received === 0) {
      return this.report({
        durationMs,
        response: { status, headers, body: "", truncated: error !== null },
        error: null,
      });
    }
    void readableBody(Buffer.concat(this.chunks), headers, error !== null).then(({ body, truncated }) =>
      this.report({ durationMs, response: { status, headers, body, truncated }, error: null }),
    );
  }
}
