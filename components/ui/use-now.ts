"use client";

import { useSyncExternalStore } from "react";

const listeners = new Set<() => void>();
let timer: ReturnType<typeof setInterval> | undefined;
let now = Date.now();

function tick(): void {
  now = Date.now();
  listeners.forEach((listener) => listener());
}

function subscribe(listener: () => void): () => void {
  if (listeners.size === 0) {
    now = Date.now();
    timer = setInterval(tick, 1000);
  }
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    if (listeners.size === 0) clearInterval(timer);
  };
}

/** A primitive value derived from the time. One timer serves the page, and only a changed value renders again. */
export function useNow<Value extends string | number | boolean>(derive: (now: number) => Value): Value {
  const read = (): Value => derive(now);
  return useSyncExternalStore(subscribe, read, read);
}
