import type { UseQueryResult } from "@tanstack/react-query";
import { SearchX } from "lucide-react";
import type { ReactNode } from "react";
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
