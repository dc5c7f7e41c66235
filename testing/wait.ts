import { setTimeout as sleep } from "node:timers/promises";

export interface WaitOptions {
  timeoutMs?: number;
  intervalMs?: number;
  /** Completes "Waited 20000 ms for …". A function is called at the time-out, so it can report the last state. */
  description?: string | (() => string);
}

type Falsy = false | 0 | "" | null | undefined;

/** Polls until the condition gives a truthy value, and returns it. A condition that throws ends the wait. */
export async function waitUntil<T>(
  condition: () => T | Falsy | Promise<T | Falsy>,
  { timeoutMs = 20_000, intervalMs = 25, description = condition.toString() }: WaitOptions = {},
): Promise<T> {
  // Not Date.now(): tests may fake it.
  const started = process.uptime();
  for (;;) {
    const value = await condition();
    if (value) return value;
    if ((process.uptime() - started) * 1000 >= timeoutMs) {
      throw new Error(`Waited ${timeoutMs} ms for ${typeof description === "string" ? description : description()}`);
    }
    await sleep(intervalMs);
  }
}
