import { setTimeout as sleep } from "node:timers/promises";
import type { ApiAnswer, TestServer } from "@/testing/server";
import type { Ledger } from "./ledger";
import type { MoodyReceiver } from "./receivers";

// A result waits some milliseconds to share a commit, so a request is in flight for a moment after its answer.
// How long depends on the machine's load. So the moment is measured: it is as long as the process took for its last
// few probes, each a publish with a commit of its own. At rest that is about a quarter of a second.
const PROBES_IN_FLIGHT = 10;
const PROBE_PAUSE_MS = 20;
const SETTLE_MS = 300;

export const PROBE_TYPE = "probe";

/** A server that is killed again and again. */
export class Victim {
  isUp = true;
  /** When the process, and each of its last answered probes, started. */
  private marks = [performance.now()];
  private retired = false;
  private readonly probing: Promise<void>;

  constructor(
    readonly server: TestServer,
    private readonly ledger: Ledger,
    private readonly receivers: readonly MoodyReceiver[],
  ) {
    this.probing = this.probe();
  }

  /** Null when a kill cut it off. Any other failure is a surprise. */
  async call(method: string, path: string, body?: unknown): Promise<ApiAnswer | null> {
    const { pid } = this.server;
    const answer = await this.server.api(method, path, body).catch((error: Error) => {
      if (this.isUp && pid === this.server.pid) this.ledger.surprises.push(`${method} ${path}: ${String(error.cause)}`);
      return null;
    });
    if (answer === null || answer.status < 300) return answer;
    this.ledger.surprises.push(`${method} ${path}: ${answer.text}`);
    return null;
  }

  /** With `againAfterMs` it is killed once more, that long into its start. */
  async killAndRestart(againAfterMs?: number): Promise<void> {
    const settling = [await this.kill()];
    if (againAfterMs !== undefined) {
      const starting = this.server.restart().catch(() => {});
      await sleep(againAfterMs);
      settling.push(await this.kill());
      await starting;
    }
    await Promise.all([this.server.restart(), ...settling.map(({ settled }) => settled)]);
    this.isUp = true;
  }

  async retire(): Promise<void> {
    this.retired = true;
    this.isUp = false;
    await this.server.kill();
    await this.probing;
    this.readLog();
  }

  private async kill(): Promise<{ settled: Promise<unknown> }> {
    const inFlightSince = this.marks[0] as number;
    this.isUp = false;
    await this.server.kill();
    this.marks = [performance.now()];
    this.readLog();
    return {
      settled: this.settle().then(() => this.ledger.kills.push({ inFlightSince, settledAt: performance.now() })),
    };
  }

  /** A dead process's last requests can wait in a busy receiver's backlog, and are read, and closed, only later. */
  private async settle(): Promise<void> {
    const catchUp = (): Promise<unknown> => Promise.all(this.receivers.map((receiver) => receiver.catchUp()));
    await catchUp();
    await sleep(SETTLE_MS);
    await catchUp();
  }

  private readLog(): void {
    const lines = this.server.output().split("\n");
    this.ledger.surprises.push(...lines.filter((line) => /Failed while|Error/.test(line)));
  }

  private async probe(): Promise<void> {
    while (!this.retired) {
      const startedAt = performance.now();
      if (this.isUp && (await this.call("POST", "/events", { type: PROBE_TYPE, data: null })) && this.isUp) {
        this.marks = [...this.marks, startedAt].slice(-PROBES_IN_FLIGHT);
      }
      await sleep(PROBE_PAUSE_MS);
    }
  }
}
