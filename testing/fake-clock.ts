import type { Clock } from "@/lib/delivery/clock";

export interface FakeClock extends Clock {
  advance(milliseconds: number): void;
  set(time: number): void;
}

/** Stands still until it is moved. */
export function fakeClock(start: number = Date.now()): FakeClock {
  let time = start;
  return {
    now: () => time,
    alignTo: () => time * 1000,
    advance: (milliseconds) => void (time += milliseconds),
    set: (to) => void (time = to),
  };
}
