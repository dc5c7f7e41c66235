"use client";

import { useInfiniteQuery, type UseInfiniteQueryResult, useQuery } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import type { OperationName } from "@/lib/client";
import type { Page, Searched } from "@/lib/contracts/fields";
import type { Period } from "./local-time";

const POLL_MS = 2_000;
/** Refreshing a search reads its events again, so a long one is refreshed rarely. */
const POLL_MS_PER_SEARCHED_EVENT = 0.5;

type LogPage<Item> = Page<Item> & { searched: Searched };

export interface LogItem {
  id: string;
  created_at: string;
}

type FetchPage<Item> = (
  range: Period & { cursor?: string; limit?: number },
  signal: AbortSignal,
) => Promise<LogPage<Item>>;

export interface LogSource<Item> {
  operation: OperationName;
  filter: object;
  /** Why the filter cannot be sent. */
  problem: string | undefined;
  /** Calls the operation with the filter, and with `range` laid over it. */
  fetchPage: FetchPage<Item>;
}

export interface LiveList<Item> {
  query: UseInfiniteQueryResult<unknown>;
  items: Item[] | undefined;
  /** Over all pages. Null unless the list is a search of the events' content. */
  searched: Searched;
  /** What has arrived and is held back. `more` says that the count stopped at a page. */
  waiting: { count: number; more: boolean };
  showWaiting: () => void;
}

interface Place<Item> {
  filterKey: string;
  /** Nothing published from this time on is shown. */
  until: string | undefined;
  open: Item | undefined;
}

function justAfter(item: LogItem | undefined): string | undefined {
  return item && new Date(Date.parse(item.created_at) + 1).toISOString();
}

function searchedIn(pages: LogPage<unknown>[] = []): Searched {
  const parts = pages.flatMap((page) => page.searched ?? []);
  if (parts.length === 0) return null;
  const events = parts.reduce((sum, part) => sum + part.events, 0);
  return { events, back_to: parts.findLast((part) => part.back_to)?.back_to ?? null };
}

/** An open row that stops matching the filter, as a failure does once redelivered, stays where it was. */
function withOpenItem<Item extends LogItem>(items: Item[], open: Item | undefined): Item[] {
  if (!open || items.some((item) => item.id === open.id)) return items;
  const isOlder = (item: Item): boolean => item.created_at + item.id < open.created_at + open.id;
  return [...items.filter((item) => !isOlder(item)), open, ...items.filter(isOlder)];
}

/** A list that refreshes itself. While `held`, its rows keep changing in place and new ones wait to be asked for. */
export function useLiveList<Item extends LogItem>(
  { operation, filter, problem, fetchPage }: LogSource<Item>,
  { held, openId }: { held: boolean; openId: string | undefined },
): LiveList<Item> {
  const filterKey = JSON.stringify(filter);
  const [place, setPlace] = useState<Place<Item>>({ filterKey, until: undefined, open: undefined });
  const [reveals, setReveals] = useState(0);
  const kept = place.filterKey === filterKey ? place : undefined;

  // `until` is not in the key, so that holding and letting go neither blank the list nor forget its pages.
  const query = useInfiniteQuery({
    queryKey: [operation, filter, "live"],
    queryFn: ({ pageParam, signal }) =>
      fetchPage({ cursor: pageParam, ...(kept?.until && { until: kept.until }) }, signal),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.next_cursor,
    refetchInterval: ({ state: { data } }) =>
      POLL_MS * (data?.pages.length ?? 1) + POLL_MS_PER_SEARCHED_EVENT * (searchedIn(data?.pages)?.events ?? 0),
    enabled: !problem,
    gcTime: 0,
  });
  const loaded = query.data?.pages.flatMap((page) => page.data);
  const until = held ? (kept?.until ?? justAfter(loaded?.[0])) : undefined;
  const open = [...(loaded ?? []), kept?.open].find((item) => item !== undefined && item.id === openId);
  if (!kept || kept.until !== until || kept.open !== open) setPlace({ filterKey, until, open });

  const newer = useQuery({
    queryKey: [operation, filter, "newer", until],
    queryFn: ({ signal }) => fetchPage({ since: until }, signal),
    refetchInterval: POLL_MS,
    enabled: until !== undefined,
    gcTime: 0,
  }).data;

  const { refetch } = query;
  useEffect(() => {
    if (reveals > 0) void refetch();
  }, [reveals, refetch]);

  const shown = loaded?.filter((item) => !until || item.created_at < until);
  return {
    query,
    items: shown && withOpenItem(shown, open),
    searched: searchedIn(query.data?.pages),
    waiting: { count: newer?.data.length ?? 0, more: Boolean(newer?.next_cursor) },
    showWaiting() {
      setPlace({ filterKey, until: justAfter(newer?.data[0]) ?? until, open });
      setReveals(reveals + 1);
    },
  };
}
