import clsx from "clsx";
import type { ComponentProps, ReactNode } from "react";

export type Tone = "neutral" | "accent" | "success" | "warning" | "danger";

const TONES: Record<Tone, string> = {
  neutral: "bg-hover text-muted",
  accent: "bg-accent-soft text-accent-text",
  success: "bg-success-soft text-success",
  warning: "bg-warning-soft text-warning",
  danger: "bg-danger-soft text-danger",
};

interface BadgeProps extends ComponentProps<"span"> {
  tone?: Tone;
  dot?: boolean;
  icon?: ReactNode;
  mono?: boolean;
}

export function Badge({ tone = "neutral", dot, icon, mono, className, children, ...props }: BadgeProps): ReactNode {
  return (
    <span
      {...props}
      className={clsx(
        "inline-flex h-5 max-w-full items-center gap-1.5 rounded-sm px-1.5 align-middle text-xs font-medium [&_svg]:size-3 [&_svg]:shrink-0",
        mono && "font-mono",
        TONES[tone],
        className,
      )}
    >
      {dot && <span className="size-1.5 shrink-0 rounded-full bg-current" />}
      {icon}
      <span className="truncate">{children}</span>
    </span>
  );
}
