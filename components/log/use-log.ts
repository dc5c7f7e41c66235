"use client";

import { useState } from "react";
import { type LiveList, type LogItem, type LogSource, useLiveList } from "./use-live-list";
import { useReading } from "./use-reading";
import { setUrlParams, useUrlParams, useUrlWith } from "./use-url-params";

export interface Log<Item> extends LiveList<Item> {
  source: LogSource<Item>;
  /** What one row is, and the URL parameter that names the open one. */
  noun: "delivery" | "event";
  openId: string | undefined;
  open: (id: string | undefined) => void;
  hrefOf: (id: string) => string;
  /** The one row that the Tab key stops at. */
  tabStopId: string | undefined;
  noteFocus: (id: string) => void;
  listElement: HTMLElement | null;
  attachList: (element: HTMLElement | null) => void;
}

/** A live list with one open item, which is named in the URL. `busy` holds new rows back. */
export function useLog<Item extends LogItem>(
  noun: Log<Item>["noun"],
  source: LogSource<Item>,
  busy = false,
): Log<Item> {
  const openId = useUrlParams([noun])[noun];
  const urlWith = useUrlWith();
  const [listElement, attachList] = useState<HTMLElement | null>(null);
  const [focusedId, noteFocus] = useState<string>();
  const reading = useReading(listElement);
  const list = useLiveList(source, { held: busy || reading || openId !== undefined, openId });
  const ids = list.items?.map((item) => item.id) ?? [];
  return {
    ...list,
    source,
    noun,
    openId,
    // Back closes an item, however many were stepped through.
    open: (id) => setUrlParams({ [noun]: id }, openId ? "replace" : "push"),
    hrefOf: (id) => urlWith({ [noun]: id }),
    tabStopId: [focusedId, openId].find((id) => id !== undefined && ids.includes(id)) ?? ids[0],
    noteFocus,
    listElement,
    attachList,
  };
}
