import { performance } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import type { Stores } from "@/db/stores";
import { Repeater } from "../repeater";
import type { DeliveryServices } from "../services";
import { nextPurgeStep } from "./purge";
import { isAmongEvents, PRUNE_START, type PrunePosition, pruneStep } from "./retention";

const LOOK_EVERY_MS = 2_000;
const PRUNE_EVERY_MS = 10 * 60_000;
const LONGEST_REST_MS = 500;
/** While other work keeps the thread busier than `above`, a step is followed by up to this many rests of its length. */
const BUSY = { above: 0.6, rests: 10 };

/** Removes old history and deleted things, in steps small enough not to delay deliveries. */
export class Housekeeper {
  private readonly repeater: Repeater;
  private lastPass = { startedAt: -Infinity, periods: "" };
  /** Kept between runs, so that a pass goes on where the database or another process interrupted it. */
  private position: PrunePosition | null = null;
  private foundEvents = false;
  private mayShrink = false;
  private stopping = false;

  /** `keepEventsFrom` gives the time from which the outbox still needs events, to know its repeats by. */
  constructor(
    private readonly services: DeliveryServices,
    private readonly keepEventsFrom: () => Promise<number> = async () => Infinity,
  ) {
    this.repeater = new Repeater(
      LOOK_EVERY_MS,
      () => this.run(),
      (error) => services.report(error, "housekeeping"),
    );
    services.activity.on("retentionChanged", () => (this.lastPass.startedAt = -Infinity));
  }

  start(): void {
    this.repeater.start();
  }

  stop(): Promise<void> {
    this.stopping = true;
    return this.repeater.stop();
  }

  /** Does all that is due, unless another process is at it. */
  async run(): Promise<void> {
    while (!this.stopping) {
      const started = performance.now();
      // A deletion is asked for at every step, so that it never waits for a long pass.
      if (!((await this.purge()) || (await this.prune()) || (await this.shrink()))) return;
      await this.rest(Math.min(performance.now() - started, LONGEST_REST_MS));
    }
  }

  /** Leaves at least half of the time to everything else. */
  private async rest(stepMs: number): Promise<void> {
    const before = performance.eventLoopUtilization();
    for (let rests = 0; rests < BUSY.rests && !this.stopping; rests++) {
      await sleep(stepMs);
      if (performance.eventLoopUtilization(before).utilization <= BUSY.above) return;
    }
  }

  private async purge(): Promise<boolean> {
    const { database, clock } = this.services;
    const now = clock.now();
    if (!(await nextPurgeStep(database.stores, now))) return false;
    // Asked again under the lock: another process may have removed a workspace whose id is now in use again.
    return (await this.alone(async (stores) => (await nextPurgeStep(stores, now))?.(stores))) !== null;
  }

  private async prune(): Promise<boolean> {
    const { database, registry, clock } = this.services;
    const now = clock.now();
    // The settings are read at each step, so that raising one again stops the removal at once.
    const { retention_days, audit_retention_days } = registry.settings;
    const periods = `${retention_days} ${audit_retention_days}`;
    const timeHasCome = this.position === null && now - this.lastPass.startedAt >= PRUNE_EVERY_MS;
    if (timeHasCome || periods !== this.lastPass.periods) {
      this.lastPass = { startedAt: now, periods };
      this.position = PRUNE_START;
    }
    const { position } = this;
    if (position === null) return false;

    const retention = { now, retention_days, audit_retention_days, keepEventsFrom: await this.keepEventsFrom() };
    const step = await this.alone((stores) => pruneStep(stores, retention, position));
    if (step === null) return false;
    this.position = step.result;
    if (this.position !== null) {
      this.foundEvents ||= isAmongEvents(this.position);
      return true;
    }
    await database.stores.throttles.removeEnded(now);
    if (this.foundEvents) database.wipeOldCopies();
    this.foundEvents = false;
    return true;
  }

  private async shrink(): Promise<boolean> {
    return (this.mayShrink &&= await this.services.database.shrink());
  }

  /** One transaction that removes something. Null when another process is in one of its own. */
  private alone<Result>(work: (stores: Stores) => Promise<Result>): Promise<{ result: Result } | null> {
    this.mayShrink = true;
    return this.services.database.transaction(async (stores) =>
      (await stores.pruning.tryLock()) ? { result: await work(stores) } : null,
    );
  }
}
