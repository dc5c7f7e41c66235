/** Timers are too coarse for high rates, so those may catch up on this much lost time. */
const CATCH_UP_MS = 10;

/** Spaces one webhook's requests evenly under its rate limit, with no burst. */
export class Pace {
  private lastSlot = -Infinity;

  /** Continues from a request that another process, or an earlier run, made. */
  continueFrom(time: number): void {
    this.lastSlot = Math.max(this.lastSlot, time);
  }

  nextSlot(ratePerSecond: number | null, now: number): number {
    if (ratePerSecond === null) return now;
    const interval = 1000 / ratePerSecond;
    return Math.max(this.lastSlot + interval, interval < CATCH_UP_MS ? now - CATCH_UP_MS : now);
  }

  /** How many requests may start now. */
  available(ratePerSecond: number | null, now: number): number {
    if (ratePerSecond === null) return Infinity;
    const slot = this.nextSlot(ratePerSecond, now);
    return slot > now ? 0 : 1 + Math.floor(((now - slot) * ratePerSecond) / 1000);
  }

  take(ratePerSecond: number | null, now: number): void {
    this.lastSlot = this.nextSlot(ratePerSecond, now);
  }
}
