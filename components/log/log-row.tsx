"use client";

import type { MouseEvent, ReactNode } from "react";
import { Tr } from "@/components/ui/table";
import type { Log } from "./use-log";

interface RowProps<Item> {
  log: Log<Item>;
  id: string;
  children: ReactNode;
}

export function LogRow<Item>({ log, id, children }: RowProps<Item>): ReactNode {
  return (
    <Tr
      data-row={id}
      selected={id === log.openId}
      onOpen={() => log.open(id)}
      onFocus={() => log.noteFocus(id)}
      className="scroll-my-16"
    >
      {children}
    </Tr>
  );
}

/** Opens its row in place. It is a real link, so it can also be copied or opened in a new tab. */
export function RowLink<Item>({ log, id, children }: RowProps<Item>): ReactNode {
  function openInPlace(event: MouseEvent): void {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    log.open(id);
  }
  return (
    <a
      data-opens
      href={log.hrefOf(id)}
      aria-current={id === log.openId || undefined}
      tabIndex={id === log.tabStopId ? 0 : -1}
      onClick={openInPlace}
      className="block truncate rounded-xs font-mono text-xs font-medium"
    >
      {children}
    </a>
  );
}
