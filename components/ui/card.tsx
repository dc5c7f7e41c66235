import clsx from "clsx";
import type { ComponentProps, ReactNode } from "react";

/** A bordered box. `flush` drops the padding, for a list or table that runs from edge to edge. */
export function Card({ flush, className, ...props }: ComponentProps<"div"> & { flush?: boolean }): ReactNode {
  return (
    <div
      {...props}
      className={clsx("min-w-0 rounded-lg border bg-surface", flush ? "overflow-hidden" : "p-4", className)}
    />
  );
}

interface SectionProps {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  /** 2 on a page; 3 in a dialog or below another section. */
  level?: 2 | 3;
  className?: string;
  children: ReactNode;
}

export function Section({ title, description, actions, level = 2, className, children }: SectionProps): ReactNode {
  const Heading = level === 2 ? "h2" : "h3";
  return (
    <section className={clsx("flex min-w-0 flex-col gap-3", className)}>
      <div className="flex flex-wrap items-center justify-between gap-x-4 gap-y-2">
        <div className="min-w-0 flex-1 basis-40">
          <Heading className={clsx("font-semibold", level === 2 && "text-base")}>{title}</Heading>
          {description && <p className="text-muted">{description}</p>}
        </div>
        {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
      </div>
      {children}
    </section>
  );
}
