import { ChevronRight } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";

/** Folds away what most people do not need. Its content stays mounted, so form fields keep their values. */
export function Disclosure({
  summary,
  children,
  ...props
}: ComponentProps<"details"> & { summary: ReactNode }): ReactNode {
  return (
    <details {...props}>
      <summary className="flex w-fit list-none items-center gap-1 rounded-sm font-medium select-none [&::-webkit-details-marker]:hidden">
        <ChevronRight className="size-3.5 shrink-0 text-muted transition-transform [[open]>summary>&]:rotate-90" />
        {summary}
      </summary>
      <div className="mt-3">{children}</div>
    </details>
  );
}
