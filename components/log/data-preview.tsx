import type { ReactNode } from "react";
import type { Preview } from "@/lib/contracts/fields";

interface DataPreviewProps extends Pick<Preview, "preview" | "match"> {
  erased_at: string | null;
}

/** One line of an event's data: its start, or the place where a search matched. */
export function DataPreview({ preview, match, erased_at }: DataPreviewProps): ReactNode {
  if (erased_at) return <p className="truncate text-xs text-muted italic">Data erased</p>;
  if (!match) return <p className="truncate font-mono text-xs text-muted">{preview}</p>;
  // What comes before the match is cut on its left, so the match itself is always in view.
  return (
    <p className="flex min-w-0 font-mono text-xs whitespace-pre text-muted">
      {match.in === "metadata" && <span className="mr-1.5 font-sans">Metadata:</span>}
      <span className="flex max-w-2/5 shrink-0 justify-end overflow-hidden">{oneLine(match.before)}</span>
      <mark className="max-w-3/5 shrink-0 overflow-hidden rounded-xs bg-chart-pending/30 font-semibold text-ellipsis text-ink">
        {oneLine(match.text)}
      </mark>
      <span className="overflow-hidden text-ellipsis">{oneLine(match.after)}</span>
    </p>
  );
}

function oneLine(text: string): string {
  return text.replace(/\s+/g, " ");
}
