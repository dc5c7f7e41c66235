import { setTimeout as sleep } from "node:timers/promises";
import type { Stores } from "@/db/stores";
import { Repeater } from "../repeater";
import type { DeliveryServices } from "../services";
import { purgeDeleted } from "./purge";
import { pruneCounters, pruneEvents } from "./retention";

const DAY_MS = 86_400_000;
const LOOK_EVERY_MS = 2_000;
const PRUNE_EVERY_MS = 10 * 60_000;
/** By then no publish that began before a deletion is still running. */
const PURGE_AFTER_MS = 3_000;

/** Removes old history and deleted things, in steps small enough not to delay deliveries. */
export class Housekeeper {
  private readonly repeater: Repeater;
  private pruned = { at: -Infinity, retentionDays: 0 };
  private stopping = false;

  constructor(private readonly services: DeliveryServices) {
    this.repeater = new Repeater(
      LOOK_EVERY_MS,
      () => this.run(),
      (error) => services.report(error, "housekeeping"),
    );
  }

  start(): void {
    this.repeater.start();
  }

  stop(): Promise<void> {
    this.stopping = true;
    return this.repeater.stop();
  }

  /** Does all that is due. */
  async run(): Promise<void> {
    const { database, registry, clock } = this.services;
    const now = clock.now();
    const purged = await this.purge(now - PURGE_AFTER_MS);

    const retentionDays = registry.settings.retention_days;
    const pruneDue = now - this.pruned.at >= PRUNE_EVERY_MS || retentionDays !== this.pruned.retentionDays;
    if (pruneDue) {
      for (const prune of [pruneEvents, pruneCounters]) {
        let after: string | null = "";
        // The setting is read at each step, so that raising it again stops the removal at once.
        while (after !== null) {
          const [from, cutoff]: [string, number] = [after, Math.floor(now - registry.settings.retention_days * DAY_MS)];
          after = await this.step((stores) => prune(stores, cutoff, from));
        }
      }
      await database.stores.throttles.removeEnded(now);
      this.pruned = { at: now, retentionDays };
    }
    if (purged || pruneDue) while (!this.stopping && (await this.resting(() => database.shrink())));
  }

  private async purge(deletedBy: number): Promise<boolean> {
    const { pruning } = this.services.database.stores;
    if (!(await pruning.nextDeletedWebhook(deletedBy)) && !(await pruning.nextDeletedWorkspace(deletedBy)))
      return false;
    while (await this.step((stores) => purgeDeleted(stores, deletedBy)));
    return true;
  }

  /** Null when this process is stopping, or another is at work. */
  private async step<Result>(work: (stores: Stores) => Promise<Result>): Promise<Result | null> {
    if (this.stopping) return null;
    const { database } = this.services;
    return this.resting(() =>
      database.transaction(async (stores) => ((await stores.pruning.tryLock()) ? work(stores) : null)),
    );
  }

  /** Rests for as long as the work took, which leaves at least half of the time to everything else. */
  private async resting<Result>(work: () => Promise<Result>): Promise<Result> {
    const started = performance.now();
    const result = await work();
    await sleep(Math.min(performance.now() - started, 100));
    return result;
  }
}
