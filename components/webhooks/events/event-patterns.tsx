import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";

/** A webhook's subscription, cut short after `limit` patterns. */
export function EventPatterns({ patterns, limit = Infinity }: { patterns: string[]; limit?: number }): ReactNode {
  return (
    <span className={limit === Infinity ? "flex flex-wrap gap-1" : "flex items-center gap-1"}>
      {patterns.slice(0, limit).map((pattern) => (
        <Badge key={pattern} mono={pattern !== "*"} className="min-w-0 font-normal">
          {pattern === "*" ? "All events" : pattern}
        </Badge>
      ))}
      {patterns.length > limit && (
        <span title={patterns.slice(limit).join(", ")} className="shrink-0 text-xs text-muted">
          +{patterns.length - limit}
        </span>
      )}
    </span>
  );
}
