"use client";

import type { ReactNode } from "react";
import { formatDateTime, formatRelative } from "./quantities";
import { Tooltip } from "./tooltip";
import { useNow } from "./use-now";

function ExactTimes({ time }: { time: string }): ReactNode {
  return (
    <span className="grid grid-cols-[auto_auto] gap-x-3 tabular-nums">
      <span className="text-muted">Local</span>
      <span>{formatDateTime(time)}</span>
      <span className="text-muted">UTC</span>
      <span>{formatDateTime(time, "UTC")}</span>
    </span>
  );
}

/** "3 min ago" or "in 28 min", kept current, with the local time and UTC on hover. */
export function RelativeTime({ time, className }: { time: string; className?: string }): ReactNode {
  // The clock ticks once a second, so a time that has only just passed can be ahead of it.
  const text = useNow((now) => formatRelative(Date.parse(time), now + 999));
  return (
    <Tooltip content={<ExactTimes time={time} />}>
      <time dateTime={time} className={className} suppressHydrationWarning>
        {text}
      </time>
    </Tooltip>
  );
}
