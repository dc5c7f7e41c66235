import type { UseQueryResult } from "@tanstack/react-query";
import { SearchX } from "lucide-react";
import { Fragment, type ReactNode } from "react";
import { Callout } from "@/components/ui/callout";
import { RelativeTime } from "@/components/ui/relative-time";
import { EmptyState, Loaded } from "@/components/ui/states";
import { ApiError } from "@/lib/client";

interface OpenItemProps<Item> {
  query: UseQueryResult<Item>;
  /** Links outlive what they point to, and trying again would not help. */
  missing: string;
  children: (item: Item) => ReactNode;
}

export function OpenItem<Item>({ query, missing, children }: OpenItemProps<Item>): ReactNode {
  if (query.error instanceof ApiError && query.error.status === 404) {
    return <EmptyState icon={<SearchX />} title="Not found" description={missing} />;
  }
  return <Loaded query={query}>{children}</Loaded>;
}

/** An event type as a heading. A long one breaks after its dots. */
export function TypeHeading({ type }: { type: string }): ReactNode {
  return (
    <h3 className="min-w-0 font-mono text-base font-semibold wrap-anywhere">
      {type.split(/(?<=\.)/).map((segment, index) => (
        <Fragment key={index}>
          {index > 0 && <wbr />}
          {segment}
        </Fragment>
      ))}
    </h3>
  );
}

export function ErasedNotice({ time }: { time: string }): ReactNode {
  return (
    <Callout>
      This event's data was erased <RelativeTime time={time} />, with the bodies and headers of its attempts. It cannot
      be sent again.
    </Callout>
  );
}
