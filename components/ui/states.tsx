import clsx from "clsx";
import { CircleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "./button";
import { errorMessage } from "./error-message";

/** A grey bar; `className` gives its size. */
export function Skeleton({ className }: { className: string }): ReactNode {
  return <div aria-hidden className={clsx("animate-pulse rounded-sm bg-hover", className)} />;
}

export function LoadingState({ rows = 4 }: { rows?: number }): ReactNode {
  return (
    <div role="status" aria-busy className="relative divide-y rounded-lg border">
      {Array.from({ length: rows }, (_, row) => (
        <div key={row} className="flex h-10 items-center gap-6 px-4">
          <Skeleton className="h-3 w-14" />
          <Skeleton className={row % 2 ? "h-3 w-1/4" : "h-3 w-2/5"} />
          <Skeleton className="ml-auto h-3 w-16" />
        </div>
      ))}
      <span className="sr-only">Loading</span>
    </div>
  );
}

interface EmptyStateProps {
  icon?: ReactNode;
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  /** The next step in full, such as a command. */
  children?: ReactNode;
}

export function EmptyState({ icon, title, description, actions, children }: EmptyStateProps): ReactNode {
  return (
    <div className="flex flex-col items-center rounded-lg border px-4 py-10 text-center">
      {icon && <div className="mb-3 rounded-lg border bg-subtle p-2 text-muted [&_svg]:size-4.5">{icon}</div>}
      <p className="text-base font-semibold">{title}</p>
      {description && <div className="mt-1 max-w-md wrap-anywhere text-muted">{description}</div>}
      {actions && <div className="mt-4 flex flex-wrap justify-center gap-2">{actions}</div>}
      {children && <div className="mt-6 w-full max-w-2xl text-left">{children}</div>}
    </div>
  );
}

interface ErrorStateProps {
  error: unknown;
  title?: string;
  onRetry?: () => unknown;
}

export function ErrorState({ error, title = "This could not be loaded", onRetry }: ErrorStateProps): ReactNode {
  return (
    <div role="alert">
      <EmptyState
        icon={<CircleAlert className="text-danger" />}
        title={title}
        description={errorMessage(error)}
        actions={onRetry && <Button onClick={() => void onRetry()}>Try again</Button>}
      />
    </div>
  );
}

interface LoadedProps<Data> {
  query: { data: Data | undefined; error: unknown; refetch: () => unknown };
  loading?: ReactNode;
  children: (data: Data) => ReactNode;
}

/** The loading and error states of a query. Data that has arrived stays on screen when a refresh fails. */
export function Loaded<Data>({ query, loading = <LoadingState />, children }: LoadedProps<Data>): ReactNode {
  if (query.data !== undefined) return children(query.data);
  return query.error ? <ErrorState error={query.error} onRetry={query.refetch} /> : loading;
}
