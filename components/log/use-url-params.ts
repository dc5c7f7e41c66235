"use client";

import { usePathname, useSearchParams } from "next/navigation";

export type UrlParams<Name extends string> = Partial<Record<Name, string>>;

function withChanges(search: string, changes: UrlParams<string>): string {
  const params = new URLSearchParams(search);
  for (const [name, value] of Object.entries(changes)) {
    if (value) params.set(name, value);
    else params.delete(name);
  }
  // A colon is legal in a query, and times are easier to read with it.
  const query = params.toString().replaceAll("%3A", ":");
  return query && `?${query}`;
}

/** Changes the page's query without asking the server. With `push`, the Back button undoes the change. */
export function setUrlParams(changes: UrlParams<string>, mode: "push" | "replace" = "replace"): void {
  const { pathname, search, hash } = window.location;
  window.history[`${mode}State`](null, "", pathname + withChanges(search, changes) + hash);
}

/** The named parameters that the page's query holds. An empty one counts as absent. */
export function useUrlParams<Name extends string>(names: readonly Name[]): UrlParams<Name> {
  const search = useSearchParams();
  const given = names.map((name) => [name, search.get(name)?.trim()]).filter(([, value]) => value);
  return Object.fromEntries(given) as UrlParams<Name>;
}

/** Gives the address of this page with some parameters changed. */
export function useUrlWith(): (changes: UrlParams<string>) => string {
  const pathname = usePathname();
  const search = useSearchParams().toString();
  return (changes) => pathname + withChanges(search, changes);
}

export function clearUrlParams(names: readonly string[]): void {
  setUrlParams(Object.fromEntries(names.map((name) => [name, undefined])));
}
