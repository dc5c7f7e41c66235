"use client";

import Link from "next/link";
import type { ReactNode } from "react";
import type { LinkQuery } from "@/components/api/links";
import { formatCount, formatDuration, formatPercent } from "@/components/ui/quantities";
import { RelativeTime } from "@/components/ui/relative-time";
import type { Stats } from "@/lib/contracts/operations/overview";

function Tile({ term, value, children }: { term: string; value: string; children: ReactNode }): ReactNode {
  return (
    <div className="min-w-0 bg-surface px-4 py-3.5">
      <dt className="text-muted">{term}</dt>
      <dd className="mt-0.5 text-2xl font-semibold tracking-tight tabular-nums">{value}</dd>
      <dd className="mt-0.5 text-xs text-muted">{children}</dd>
    </div>
  );
}

export function StatTiles({ stats, logHref }: { stats: Stats; logHref: (query: LinkQuery) => string }): ReactNode {
  const { succeeded, failed, pending, success_rate, median_ms, p95_ms, backlog } = stats;
  const since = stats.buckets[0]?.since;
  return (
    <dl className="grid grid-cols-2 gap-px overflow-hidden rounded-lg border bg-line @2xl:grid-cols-4">
      <Tile term="Deliveries" value={formatCount(succeeded + failed + pending)}>
        {formatCount(succeeded)} succeeded
      </Tile>
      <Tile term="Success rate" value={success_rate === null ? "–" : formatPercent(success_rate)}>
        {failed > 0 ? (
          <Link href={logHref({ status: "failed", since })} className="link">
            {formatCount(failed)} failed
          </Link>
        ) : (
          "None failed"
        )}
      </Tile>
      <Tile term="Median response" value={median_ms === null ? "–" : formatDuration(median_ms)}>
        {p95_ms === null ? "No responses" : `95th percentile ${formatDuration(p95_ms)}`}
      </Tile>
      <Tile term="Backlog" value={formatCount(backlog.count)}>
        {backlog.oldest_created_at ? (
          <Link href={logHref({ status: "pending" })} className="link">
            Oldest: <RelativeTime time={backlog.oldest_created_at} />
          </Link>
        ) : (
          "Nothing is waiting"
        )}
      </Tile>
    </dl>
  );
}
