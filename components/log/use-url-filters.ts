"use client";

import { parseAsString, useQueryStates } from "nuqs";
import type { Operation } from "@/lib/contracts/operation";

export type Filters<Name extends string> = Partial<Record<Name, string>>;

interface UrlFilters<Name extends string> {
  /** Only the filters that are set. An empty one counts as absent. */
  filters: Filters<Name>;
  /** Absent while no filter is set. */
  clearFilters: (() => void) | undefined;
}

/** A list's filters, read from the URL. Each control sets its own with `useQueryState`. */
export function useUrlFilters<Name extends string>(names: readonly Name[]): UrlFilters<Name> {
  const [values, setValues] = useQueryStates(Object.fromEntries(names.map((name) => [name, parseAsString])));
  const given = names.map((name) => [name, values[name]?.trim()]).filter(([, value]) => value);
  return {
    filters: Object.fromEntries(given) as Filters<Name>,
    clearFilters: given.length > 0 ? () => void setValues(null) : undefined,
  };
}

/** Filters come from the URL, where anything can stand. This says what the API would refuse, without asking it. */
export function filterProblem(operation: Operation, filter: object): string | undefined {
  const issue = operation.input.safeParse(filter).error?.issues[0];
  return issue && `${issue.path.join(".")}: ${issue.message}`;
}
