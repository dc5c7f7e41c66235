import { useSyncExternalStore } from "react";

export function tokenInFragment(): string | null {
  // Only these characters: a token goes into a header, and a pasted link often ends in a full stop or a bracket.
  return /[#&]token=(\w+)/.exec(window.location.hash)?.[1] ?? null;
}

export function onFragmentChange(listener: () => void): () => void {
  window.addEventListener("hashchange", listener);
  return () => window.removeEventListener("hashchange", listener);
}

/** The token of a one-time link. Undefined until the browser has the page, since a server never sees a fragment. */
export function useLinkToken(): string | null | undefined {
  return useSyncExternalStore(onFragmentChange, tokenInFragment, () => undefined);
}
