"use client";

import { useEffect, useState } from "react";

/** How long after the pointer last moved it is taken to be aiming at a row. */
const AIMING_MS = 2_500;

/** Whether rows added at the top would move something that the reader is looking or pointing at. */
export function useReading(list: HTMLElement | null): boolean {
  const [reading, setReading] = useState(false);
  useEffect(() => {
    if (!list) return;
    let aiming: ReturnType<typeof setTimeout> | undefined;
    const update = (): void => {
      const scrolled = list.getBoundingClientRect().top < 0;
      setReading(aiming !== undefined || scrolled || list.querySelector("tbody :focus-visible") !== null);
    };
    const aim = (): void => {
      clearTimeout(aiming);
      aiming = setTimeout(() => {
        aiming = undefined;
        update();
      }, AIMING_MS);
      update();
    };
    const listening = new AbortController();
    const options = { signal: listening.signal, capture: true, passive: true };
    list.addEventListener("pointermove", aim, options);
    for (const name of ["scroll", "focusin", "focusout"]) document.addEventListener(name, update, options);
    return () => {
      listening.abort();
      clearTimeout(aiming);
    };
  }, [list]);
  return reading;
}
