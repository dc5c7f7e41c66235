import clsx from "clsx";
import type { ReactNode } from "react";

export function DescriptionList({ className, children }: { className?: string; children: ReactNode }): ReactNode {
  return (
    <dl className={clsx("grid grid-cols-[auto_minmax(0,1fr)] items-baseline gap-x-6 gap-y-2", className)}>
      {children}
    </dl>
  );
}

export function Description({ term, children }: { term: string; children: ReactNode }): ReactNode {
  return (
    <>
      <dt className="text-muted">{term}</dt>
      <dd className="min-w-0 wrap-anywhere">{children}</dd>
    </>
  );
}
