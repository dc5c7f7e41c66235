"use client";

import clsx from "clsx";
import type { ComponentProps, MouseEvent, ReactNode } from "react";

interface Column {
  /** Drops the column on narrower screens. Give its header and its cells the same value. */
  hideBelow?: "sm" | "md" | "lg" | "xl";
  align?: "left" | "right";
}

const HIDDEN = { sm: "max-sm:hidden", md: "max-md:hidden", lg: "max-lg:hidden", xl: "max-xl:hidden" } as const;

function columnClass({ hideBelow, align }: Column): string {
  return clsx(
    "px-3 sm:first:pl-4 sm:last:pr-4",
    hideBelow && HIDDEN[hideBelow],
    align === "right" ? "text-right" : "text-left",
  );
}

interface TableProps extends ComponentProps<"tbody"> {
  label: string;
  /** The `Th` cells. */
  head: ReactNode;
}

/** What does not fit scrolls inside the frame, never the page. Other props go to the body. */
export function Table({ label, head, className, ...body }: TableProps): ReactNode {
  return (
    <div className={clsx("relative overflow-x-auto rounded-lg border bg-surface", className)}>
      <table aria-label={label} className="w-full tabular-nums">
        <thead>
          <tr className="bg-subtle">{head}</tr>
        </thead>
        <tbody {...body} />
      </table>
    </div>
  );
}

export function Th({
  hideBelow,
  align,
  srOnly,
  className,
  children,
  ...props
}: Omit<ComponentProps<"th">, "align"> & Column & { srOnly?: boolean }): ReactNode {
  return (
    <th
      scope="col"
      {...props}
      className={clsx(
        "h-8 text-xs font-medium whitespace-nowrap text-muted",
        columnClass({ hideBelow, align }),
        className,
      )}
    >
      {srOnly ? <span className="sr-only">{children}</span> : children}
    </th>
  );
}

interface TdProps extends Omit<ComponentProps<"td">, "align">, Column {
  /** Takes the width that is left, and cuts longer text with an ellipsis. One per row. */
  grow?: boolean;
}

export function Td({ hideBelow, align, grow, className, ...props }: TdProps): ReactNode {
  const width = grow ? "w-full max-w-0 truncate" : "whitespace-nowrap";
  return <td {...props} className={clsx("h-10 py-1.5", width, columnClass({ hideBelow, align }), className)} />;
}

interface TrProps extends ComponentProps<"tr"> {
  selected?: boolean;
  /** A click anywhere but on a control. For the keyboard, keep a link or button in the row that does the same. */
  onOpen?: () => void;
}

function isRowClick({ target, currentTarget }: MouseEvent<HTMLElement>): boolean {
  if (!(target instanceof Element) || !currentTarget.contains(target)) return false;
  return !target.closest("a, button, input, select, label") && !window.getSelection()?.toString();
}

export function Tr({ selected, onOpen, className, ...props }: TrProps): ReactNode {
  return (
    <tr
      onClick={onOpen && ((event) => isRowClick(event) && onOpen())}
      {...props}
      className={clsx(
        "border-t -outline-offset-2",
        onOpen && "cursor-pointer",
        selected ? "bg-accent-soft" : onOpen && "hover:bg-subtle",
        className,
      )}
    />
  );
}
