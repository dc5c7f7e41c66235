import type { ReactNode } from "react";
import { Button } from "./button";
import { errorMessage } from "./error-message";
import { FieldError } from "./field";

interface PagedQuery {
  hasNextPage: boolean;
  isFetchingNextPage: boolean;
  isFetchNextPageError: boolean;
  error: unknown;
  fetchNextPage: () => unknown;
}

export function LoadMore({ query }: { query: PagedQuery }): ReactNode {
  if (!query.hasNextPage) return null;
  return (
    <div className="mt-3 flex flex-col items-center gap-2">
      <Button loading={query.isFetchingNextPage} onClick={() => void query.fetchNextPage()}>
        Load more
      </Button>
      {query.isFetchNextPageError && <FieldError>{errorMessage(query.error)}</FieldError>}
    </div>
  );
}
