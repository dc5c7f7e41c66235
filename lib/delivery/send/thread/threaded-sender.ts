import { MessageChannel, Worker } from "node:worker_threads";
import { type LookupRequest, replyTo, type Resolver } from "@/lib/delivery/network";
import { STOPPED } from "../sender";
import type { Sender, SendRequest, SendResult } from "../types";
import { type FromThread, packRequests, type ThreadSettings } from "./messages";

/** Few enough that the thread can start on a turn's first requests while the rest are still being signed. */
const REQUESTS_PER_MESSAGE = 32;
/** The bodies of a message share their memory, so a request that hangs keeps all of them. */
const BYTES_PER_MESSAGE = 64 * 1024;
const STOPPED_RESULT: SendResult = { durationMs: 0, response: null, error: STOPPED };

/**
 * Runs the sender, with its guard, on a thread of its own. HTTP is a third of the work of a delivery, and there a long
 * commit can neither lengthen a response time nor cause a timeout.
 */
export class ThreadedSender implements Sender {
  private readonly thread: Worker;
  private readonly waiting = new Map<number, (result: SendResult) => void>();
  private unposted: SendRequest[] = [];
  private unpostedBytes = 0;
  private nextId = 0;
  private postedNetworks: readonly string[] | undefined;
  private closed = false;

  /** `file` is the built `program.ts`. */
  constructor(
    file: string,
    settings: Omit<ThreadSettings, "lookupPort">,
    private readonly allowedNetworks: () => readonly string[],
    resolve: Resolver,
  ) {
    const { port1: lookups, port2: lookupPort } = new MessageChannel();
    lookups.on("message", (request: LookupRequest) => {
      void replyTo(request, resolve(request.hostname, request.workspaceId)).then((reply) => lookups.postMessage(reply));
    });
    const workerData: ThreadSettings = { ...settings, lookupPort };
    // It prints nothing, and a pipe to the process's output would make a full disk's write errors uncaught.
    this.thread = new Worker(file, { workerData, transferList: [lookupPort], stdout: true, stderr: true });
    // Next swallows uncaught errors, and without the thread nothing is sent. The queue outlives the process.
    this.thread.on("error", (error) => {
      console.error("The sending thread failed.", error);
      process.exit(1);
    });
    this.thread.on("message", (results: FromThread) => {
      for (const [id, result] of results) {
        this.waiting.get(id)?.(result);
        this.waiting.delete(id);
      }
    });
  }

  send(request: SendRequest): Promise<SendResult> {
    if (this.closed) return Promise.resolve(STOPPED_RESULT);
    if (this.unpostedBytes + request.body.length > BYTES_PER_MESSAGE) this.post();
    this.unpostedBytes += request.body.length;
    const result = new Promise<SendResult>((resolve) => this.waiting.set(this.nextId++, resolve));
    const count = this.unposted.push(request);
    if (count === 1) queueMicrotask(() => this.post());
    if (count === REQUESTS_PER_MESSAGE) this.post();
    return result;
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.thread.terminate();
    for (const resolve of this.waiting.values()) resolve(STOPPED_RESULT);
    this.waiting.clear();
  }

  private post(): void {
    if (this.unposted.length === 0) return;
    const networks = this.allowedNetworks();
    const message = packRequests(this.nextId - this.unposted.length, this.unposted);
    if (networks !== this.postedNetworks) message.allowedNetworks = this.postedNetworks = networks;
    this.unposted = [];
    this.unpostedBytes = 0;
    this.thread.postMessage(message, [message.bodies]);
  }
}
