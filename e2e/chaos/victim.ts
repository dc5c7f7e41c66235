import { setTimeout as sleep } from "node:timers/promises";
import type { Env } from "@/testing/hookline-process";
import { type Relay, startRelay } from "@/testing/relay";
import { type ApiAnswer, startServer, type TestServer } from "@/testing/server";
import type { ShiftedClock } from "@/testing/shifted-clock";
import { waitUntil } from "@/testing/wait";
import type { Ledger } from "./ledger";

/** How long a caller waits for a server that is out of action, before it turns to another. */
const CALLER_PATIENCE_MS = 1_000;
const NAME_SENDER = new URL("./name-sender.js", import.meta.url).href;

/** A server that meets one fault after another. */
export class Victim {
  /** Aborted while it is out of action, and replaced afterwards. */
  private spell = new AbortController();
  private givenUp = this.afterSpell();

  /** It gets a relay of its own to the outbox, and on PostgreSQL one to its storage. */
  static async start(env: Env, ledger: Ledger, clock: ShiftedClock | null): Promise<Victim> {
    const relay = env.DATABASE_URL ? await startRelay(env.DATABASE_URL) : null;
    const outboxRelay = await startRelay(env.HOOKLINE_OUTBOX_URL ?? "");
    const urls = { DATABASE_URL: relay?.url, HOOKLINE_OUTBOX_URL: outboxRelay.url };
    const own = { ...clock?.env, ...urls, NODE_OPTIONS: `--import=${NAME_SENDER}` };
    return new Victim(await startServer({ env: { ...env, ...own } }), ledger, relay, outboxRelay, clock);
  }

  private constructor(
    readonly server: TestServer,
    private readonly ledger: Ledger,
    readonly relay: Relay | null,
    readonly outboxRelay: Relay,
    readonly clock: ShiftedClock | null,
  ) {}

  get isUp(): boolean {
    return !this.spell.signal.aborted;
  }

  /** Null when it failed. That is a surprise, unless a fault of this server explains it or `mayWait` allows a wait. */
  async call(method: string, path: string, body?: unknown, { mayWait = false } = {}): Promise<ApiAnswer | null> {
    const { signal } = this.spell;
    const calling = this.server.api(method, path, body).then(
      (answer) => {
        if (answer.status < 300) return answer;
        // A wait that runs out ends in a 503, or in a 429 when it was in the workspace's line.
        const isExcused = [429, 503].includes(answer.status) && (signal.aborted || mayWait);
        if (!isExcused) this.ledger.surprises.push(`${method} ${path}: ${answer.text}`);
        return null;
      },
      (error: Error) => {
        if (!signal.aborted) this.ledger.surprises.push(`${method} ${path}: ${String(error.cause)}`);
        return null;
      },
    );
    return Promise.race([calling, this.givenUp]);
  }

  /** Gets no new calls from the start of `fault` until it is healthy again. */
  async outOfAction(fault: () => Promise<unknown>): Promise<void> {
    this.spell.abort();
    await fault();
    const isHealthy = async () => (await this.server.api("GET", "/api/health").catch(() => null))?.status === 200;
    await waitUntil(isHealthy, { timeoutMs: 60_000, intervalMs: 100 });
    this.spell = new AbortController();
    this.givenUp = this.afterSpell();
  }

  async kill(): Promise<void> {
    this.ledger.kills.push({ sender: this.server.pid, at: performance.now() });
    await this.server.kill();
    this.readLog();
  }

  async retire(): Promise<void> {
    this.spell.abort();
    await this.server.kill();
    await this.relay?.close();
    await this.outboxRelay.close();
    this.readLog();
  }

  private afterSpell(): Promise<null> {
    return new Promise((resolve) => {
      this.spell.signal.addEventListener("abort", () => resolve(sleep(CALLER_PATIENCE_MS, null)));
    });
  }

  private readLog(): void {
    const lines = this.server.output().split("\n");
    this.ledger.surprises.push(...lines.filter((line) => /Failed while|Error/.test(line)));
  }
}
