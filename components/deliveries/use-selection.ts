"use client";

import { useState } from "react";

export interface Selection {
  ids: ReadonlySet<string>;
  set: (ids: readonly string[], selected: boolean) => void;
  clear: () => void;
}

const NONE: ReadonlySet<string> = new Set();

/** Chosen rows. A change of `filterKey` forgets them, so that no action reaches rows that were filtered away. */
export function useSelection(filterKey: string): Selection {
  const [state, setState] = useState({ filterKey, ids: NONE });
  if (state.filterKey !== filterKey) setState({ filterKey, ids: NONE });
  return {
    ids: state.ids,
    set: (changed, selected) =>
      setState(({ ids }) => ({
        filterKey,
        ids: new Set(selected ? [...ids, ...changed] : [...ids].filter((id) => !changed.includes(id))),
      })),
    clear: () => setState({ filterKey, ids: NONE }),
  };
}
