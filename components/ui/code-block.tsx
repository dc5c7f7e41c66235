"use client";

import clsx from "clsx";
import type { ReactNode } from "react";
import { CodeText } from "./code-text";
import { CopyButton } from "./copy-button";

interface CodeBlockProps {
  code: string;
  /** Names the block and its copy button. */
  label: string;
  /** Takes the label's place in the bar, such as a choice of language. */
  heading?: ReactNode;
  actions?: ReactNode;
  json?: boolean;
  /** Breaks long lines instead of scrolling sideways. */
  wrap?: boolean;
  /** A Tailwind class. */
  maxHeight?: string;
  className?: string;
}

export function CodeBlock({
  code,
  label,
  heading,
  actions,
  json = false,
  wrap,
  maxHeight = "max-h-96",
  className,
}: CodeBlockProps): ReactNode {
  return (
    <div className={clsx("min-w-0 overflow-hidden rounded-lg border bg-subtle", className)}>
      <div className="flex min-h-9 items-center gap-1.5 border-b py-1 pr-1">
        <div className={clsx("min-w-0 flex-1 text-xs font-medium text-muted", heading ? "pl-1" : "truncate pl-3")}>
          {heading ?? label}
        </div>
        {actions}
        <CopyButton text={code} label={`Copy ${label}`} />
      </div>
      <pre
        role="group"
        aria-label={label}
        tabIndex={0}
        className={clsx(
          "overflow-auto px-3 py-2.5 font-mono text-xs -outline-offset-2 [tab-size:2]",
          wrap && "break-all whitespace-pre-wrap",
          maxHeight,
        )}
      >
        <CodeText text={code} json={json} />
      </pre>
    </div>
  );
}
