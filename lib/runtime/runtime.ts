import { performance } from "node:perf_hooks";
import type { Logger } from "pino";
import { isKeyChanged, isOutage } from "@/db/errors";
import { OutboxTable } from "@/db/outbox/table";
import type { Actor } from "@/lib/auth/actor";
import { Authenticator } from "@/lib/auth/authenticate";
import { REMOVE_EXPIRED_EVERY_MS, removeExpired } from "@/lib/auth/expiry";
import type { Operation } from "@/lib/contracts/operation";
import { isProblem, Problem } from "@/lib/contracts/problem";
import { CatchUps } from "@/lib/delivery/backlog/catch-ups";
import { type Clock, systemClock } from "@/lib/delivery/clock";
import { expiryWarner } from "@/lib/delivery/destinations/http/expiry-warner";
import { PullWatcher } from "@/lib/delivery/destinations/pull/watcher";
import { type Resolver, systemResolver } from "@/lib/delivery/network";
import { counterFolder } from "@/lib/delivery/housekeeping/counter-folder";
import { Housekeeper } from "@/lib/delivery/housekeeping/housekeeper";
import { DeliveryLoop } from "@/lib/delivery/loop/loop";
import { Mailer } from "@/lib/delivery/mail/mailer";
import { OutageWatcher } from "@/lib/delivery/outage-watcher";
import { Repeater } from "@/lib/delivery/repeater";
import type { Admission, RequestShare } from "@/lib/operations/admission";
import type { Services } from "@/lib/operations/context";
import { authorise, type Invocation, invoke } from "@/lib/operations/invoke";
import { OutboxMonitor } from "@/lib/outbox/monitor";
import { OutboxRelay } from "@/lib/outbox/relay";
import type { Config, ProcessRole } from "./config";
import { HealthCheck } from "./health";
import { createLog, logAttempts, logTrouble } from "./log";
import { Metrics } from "./metrics";
import { programFile } from "./package-root";
import { createServices } from "./services";
import { openStorage, type Storage } from "./storage";

/** The longest that a change made elsewhere goes unseen when its notification is lost. */
const POLL_CHANGES_MS = 500;
/** The share of its time that a process is busy before it offers webhooks to others. */
const OVERLOADED = 0.85;

export interface RuntimeOptions {
  /** `command` is a local command of the CLI, which may run beside a server and sends nothing. */
  role?: ProcessRole | "command";
  clock?: Clock;
  resolve?: Resolver;
  /** The built program of the thread that sends. Without one, as in most tests, requests go out from this thread. */
  senderThread?: string;
}

function overloadGauge(): () => boolean {
  let last = performance.eventLoopUtilization();
  return () => {
    const { utilization } = performance.eventLoopUtilization(last);
    last = performance.eventLoopUtilization();
    return utilization > OVERLOADED;
  };
}

/** One running Hookline: its database, its operations and its background work. */
export class Runtime {
  readonly log: Logger;
  readonly metrics: Metrics;
  readonly health: HealthCheck;
  readonly services: Services;
  readonly authenticator: Authenticator;
  readonly admission: Admission;
  readonly loop: DeliveryLoop;
  readonly housekeeper: Housekeeper;
  readonly outageWatcher: OutageWatcher;
  readonly catchUps: CatchUps;
  readonly pullWatcher: PullWatcher;
  /** Null without an SMTP server. */
  readonly mailer: Mailer | null;
  /** Null without HOOKLINE_OUTBOX_URL. */
  readonly outboxRelay: OutboxRelay | null;
  /** Called when the master key has been rotated, after which this process can do nothing more. */
  onKeyChanged: ((error: Error) => void) | undefined;
  private readonly stopping = new AbortController();
  private readonly sends: boolean;
  private readonly changePoller: Repeater;
  private readonly counterFolder: Repeater;
  private readonly expirySweeper: Repeater;
  private readonly expiryWarner: Repeater;
  private readonly outboxTable: OutboxTable | null;
  private readonly closeConnections: () => Promise<void>;

  static async open(config: Config, options: RuntimeOptions = {}): Promise<Runtime> {
    const runtime = new Runtime(config, await openStorage(config, { exclusive: options.role !== "command" }), options);
    const { registry, database } = runtime.services;
    await registry.sync();
    registry.order.notBefore((await database.stores.feeds.lastLoggedAt()) * 1000);
    runtime.changePoller.start();
    runtime.counterFolder.start();
    return runtime;
  }

  private constructor(
    readonly config: Config,
    private readonly storage: Storage,
    {
      role = "all",
      clock = systemClock(),
      resolve = systemResolver(programFile("lookup-program")),
      senderThread,
    }: RuntimeOptions,
  ) {
    this.log = createLog(config, role === "command" ? process.stderr : process.stdout);
    const { signal: stopping } = this.stopping;
    this.outboxTable = config.outboxUrl === null ? null : new OutboxTable(config.outboxUrl);
    const outbox = new OutboxMonitor(this.outboxTable, clock);
    const surroundings = { log: this.log, clock, resolve, stopping, senderThread, outbox };
    const { services, closeConnections } = createServices(config, storage, surroundings);
    this.services = services;
    this.metrics = new Metrics(services);
    logAttempts(this.log, services.activity);
    logTrouble(this.log, services.activity);
    this.closeConnections = closeConnections;
    this.sends = role === "all" || role === "worker";
    this.authenticator = new Authenticator(services, config.apiKey);
    this.admission = services.admission;
    const isOverloaded = storage.database.engine === "postgres" ? overloadGauge() : (): boolean => false;
    this.loop = new DeliveryLoop(services, services.courier, { isOverloaded });
    this.health = new HealthCheck(services, () => (this.sends ? (this.loop.isAlive ? "ok" : "stalled") : "elsewhere"));
    this.counterFolder = counterFolder(services);
    this.housekeeper = new Housekeeper(services, () => outbox.keepEventsFrom());
    this.outageWatcher = new OutageWatcher(services);
    this.catchUps = new CatchUps(services.queueWork);
    this.pullWatcher = new PullWatcher(services, services.leaseEnds);
    this.expiryWarner = expiryWarner(services);
    this.expirySweeper = new Repeater(
      REMOVE_EXPIRED_EVERY_MS,
      () => removeExpired(services),
      (error) => services.report(error, "removing expired sessions and links"),
    );
    this.mailer = config.mail && new Mailer(services, config.mail, services.environment.publicUrl);
    this.outboxRelay = this.outboxTable && new OutboxRelay(this.outboxTable, outbox, services, this.log);

    const missedChanges = (error: unknown): void =>
      isKeyChanged(error) && this.onKeyChanged
        ? this.onKeyChanged(error)
        : services.report(error, "looking for changes");
    this.changePoller = new Repeater(POLL_CHANGES_MS, () => services.registry.sync(), missedChanges);
    storage.database.onSignal(({ kind }) => kind === "changed" && services.registry.sync().catch(missedChanges));
  }

  /** Does nothing when it runs already, or when this process only serves the API. */
  startDelivery(): void {
    if (!this.sends) return;
    this.loop.start();
    this.housekeeper.start();
    this.outageWatcher.start();
    this.catchUps.start();
    this.expirySweeper.start();
    this.pullWatcher.start();
    if (this.mailer) this.expiryWarner.start();
    this.mailer?.start();
    this.outboxRelay?.start();
  }

  authorise(needs: Pick<Operation, "permission">, actor: Actor | null): Actor {
    return authorise(needs, actor);
  }

  invoke(operation: Operation, actor: Actor | null, input: unknown, share?: RequestShare): Promise<Invocation> {
    return invoke(this.services, operation, actor, input, share);
  }

  /** What to tell a caller of anything that was thrown. What it is not told goes to the log. */
  problemFor(error: unknown, requestId: string): Problem {
    if (isProblem(error)) return error;
    if (isOutage(error)) {
      this.services.report(error, "answering requests");
      this.health.noteFailure(error);
      const detail = "The database is unavailable or out of space. Try again; publish with the same idempotency key.";
      return new Problem("unavailable", detail, { retryAfterSeconds: 2 });
    }
    this.services.report(error, `answering ${requestId}`);
    return new Problem("internal", `Something went wrong in Hookline. Its log has the cause under ${requestId}.`);
  }

  /** Takes no more work, and gives attempts in flight `graceMs` to finish. */
  async stopDelivery(graceMs: number): Promise<void> {
    this.stopping.abort();
    await Promise.all([
      this.loop.stop(graceMs),
      this.housekeeper.stop(),
      this.outageWatcher.stop(),
      this.catchUps.stop(),
      this.expirySweeper.stop(),
      this.pullWatcher.stop(),
      this.expiryWarner.stop(),
      this.mailer?.stop(graceMs),
      this.outboxRelay?.stopped(),
    ]);
  }

  async close(): Promise<void> {
    await this.stopDelivery(0);
    await this.changePoller.stop();
    await this.counterFolder.stop();
    await this.outboxTable?.close();
    await this.closeConnections();
    await this.services.publisher.drain();
    await this.storage.close();
  }
}
