import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { OUT_OF_TIME, withinTime } from "./time-limit";

/** No further job starts once a turn has held the event loop this long. */
const TURN_MS = 20;

interface Job {
  limitMs: number;
  work(): unknown;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/**
 * Runs synchronous work of unknown cost. A watchdog takes a thread, so jobs that arrive together share one. A turn
 * that overruns is followed by a rest as long, so that a stream of bad jobs leaves half of the time to other work.
 */
export class WorkQueue {
  private readonly waiting: Job[] = [];
  private isRunning = false;

  run<Result>(limitMs: number, work: () => Result): Promise<Result | typeof OUT_OF_TIME> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ limitMs, work, resolve, reject });
      if (!this.isRunning) void this.runWaiting();
    });
  }

  private async runWaiting(): Promise<void> {
    this.isRunning = true;
    while (this.waiting.length > 0) {
      await nextTurn();
      const start = performance.now();
      this.takeTurn();
      const spent = performance.now() - start;
      if (spent > TURN_MS) await sleep(spent);
    }
    this.isRunning = false;
  }

  private takeTurn(): void {
    const { waiting } = this;
    const limitMs = waiting.reduce((longest, job) => Math.max(longest, job.limitMs), 0);
    let done = 0;
    const outcome = withinTime(TURN_MS + limitMs, () => {
      const end = performance.now() + TURN_MS;
      for (const job of waiting) {
        try {
          job.resolve(job.work());
        } catch (error) {
          job.reject(error);
        }
        done++;
        if (performance.now() > end) break;
      }
    });
    if (outcome === OUT_OF_TIME) waiting[done++]?.resolve(OUT_OF_TIME);
    waiting.splice(0, done);
  }
}
