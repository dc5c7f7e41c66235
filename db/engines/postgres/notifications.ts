import { randomUUID } from "node:crypto";
import pg from "pg";
import type { Signal } from "../../engine";

const CHANNEL = "hookline";
const RECONNECT_MS = 1_000;
/** A notification holds 8,000 bytes. */
const IDS_PER_NOTIFICATION = 250;

/** Carries signals between processes with LISTEN and NOTIFY. A failure is not reported: polling covers it. */
export class Notifications {
  private readonly origin = randomUUID();
  private readonly unsent = { due: new Set<string>(), manual: new Set<string>(), changed: false };
  private sending: Promise<void> | null = null;
  private listener: pg.Client | null = null;
  private reconnectTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly config: pg.PoolConfig,
    private readonly pool: pg.Pool,
    private readonly onSignal: (signal: Signal) => void,
  ) {
    this.listen();
  }

  send(signal: Signal): void {
    if (signal.kind === "changed") this.unsent.changed = true;
    else for (const id of signal.webhookIds) this.unsent[signal.kind].add(id);
    this.sending ??= this.sendUnsent();
  }

  async close(): Promise<void> {
    clearTimeout(this.reconnectTimer);
    const listener = this.listener;
    this.listener = null;
    await Promise.all([this.sending, listener?.end().catch(() => {})]);
  }

  // NOTIFY inside a publishing transaction would make all commits take one lock, so it follows the commit.
  private async sendUnsent(): Promise<void> {
    let payloads = this.takeUnsent();
    do {
      const notify = `select pg_notify('${CHANNEL}', payload) from unnest($1::text[]) payload`;
      await this.pool.query(notify, [payloads]).catch(() => {});
      payloads = this.takeUnsent();
    } while (payloads.length > 0);
    this.sending = null;
  }

  private takeUnsent(): string[] {
    const payloads = this.unsent.changed ? [`${this.origin} changed`] : [];
    this.unsent.changed = false;
    for (const kind of ["due", "manual"] as const) {
      const ids = [...this.unsent[kind]];
      this.unsent[kind].clear();
      while (ids.length > 0) payloads.push([this.origin, kind, ...ids.splice(0, IDS_PER_NOTIFICATION)].join(" "));
    }
    return payloads;
  }

  private listen(): void {
    const client = (this.listener = new pg.Client(this.config));
    const reconnect = (): void => {
      if (this.listener !== client) return;
      this.listener = null;
      client.end().catch(() => {});
      this.reconnectTimer = setTimeout(() => this.listen(), RECONNECT_MS).unref();
    };
    client.on("error", reconnect).on("end", reconnect);
    client.on("notification", ({ payload = "" }) => {
      const [origin, kind, ...webhookIds] = payload.split(" ");
      if (origin === this.origin) return;
      if (kind === "changed") this.onSignal({ kind });
      else if (kind === "due" || kind === "manual") this.onSignal({ kind, webhookIds });
    });
    client
      .connect()
      .then(() => client.query(`listen ${CHANNEL}`))
      .catch(reconnect);
  }
}
