import type { ReactNode } from "react";

export function Logo(): ReactNode {
  return (
    <span className="inline-flex items-center gap-2 text-[0.9375rem] font-semibold tracking-tight">
      <svg viewBox="0 0 24 24" aria-hidden className="size-6 shrink-0">
        <rect width="24" height="24" rx="6" className="fill-accent" />
        <g fill="none" strokeWidth="1.8" strokeLinecap="round" strokeLinejoin="round" className="stroke-on-accent">
          <circle cx="15" cy="6.6" r="1.7" />
          <path d="M15 8.5v6.25a3.75 3.75 0 0 1-7.5 0V12l2.2 2" />
        </g>
      </svg>
      Hookline
    </span>
  );
}
