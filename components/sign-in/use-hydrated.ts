import { useSyncExternalStore } from "react";

const never = (): (() => void) => () => {};

/** False on the server, and until the page's scripts can handle a form. */
export function useHydrated(): boolean {
  return useSyncExternalStore(
    never,
    () => true,
    () => false,
  );
}
