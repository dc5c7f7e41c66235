import clsx from "clsx";
import { LoaderCircle } from "lucide-react";
import Link from "next/link";
import type { ComponentProps, ReactNode } from "react";

export interface ButtonLook {
  variant?: "primary" | "secondary" | "ghost" | "danger";
  size?: "sm" | "md";
}

const VARIANTS: Record<NonNullable<ButtonLook["variant"]>, string> = {
  primary: "border-transparent bg-accent text-on-accent shadow-control hover:brightness-95",
  secondary: "border-line-strong bg-surface text-ink shadow-control hover:bg-subtle",
  ghost: "border-transparent text-muted hover:bg-hover hover:text-ink",
  danger: "border-transparent bg-danger-solid text-white shadow-control hover:brightness-95",
};

export function buttonClass({ variant = "secondary", size = "md" }: ButtonLook, square = false): string {
  return clsx(
    "inline-flex shrink-0 items-center justify-center gap-1.5 rounded-md border font-medium whitespace-nowrap",
    "disabled:opacity-50 aria-disabled:cursor-progress aria-disabled:opacity-70 [&_svg]:size-3.5 [&_svg]:shrink-0",
    size === "sm" ? "h-7 text-xs" : "h-8 text-sm",
    square ? "aspect-square" : size === "sm" ? "px-2" : "px-3",
    VARIANTS[variant],
  );
}

interface ButtonProps extends ComponentProps<"button">, ButtonLook {
  icon?: ReactNode;
  /** Shows a spinner and ignores clicks. Unlike `disabled`, it keeps the keyboard's focus. */
  loading?: boolean;
}

export function Button({ variant, size, icon, loading, className, children, ...props }: ButtonProps): ReactNode {
  return (
    <button
      type="button"
      {...props}
      {...(loading && { "aria-disabled": true, onClick: (event) => event.preventDefault() })}
      className={clsx(buttonClass({ variant, size }), className)}
    >
      {loading ? <LoaderCircle className="animate-spin" /> : icon}
      {children}
    </button>
  );
}

interface ButtonLinkProps extends ComponentProps<typeof Link>, ButtonLook {
  icon?: ReactNode;
}

export function ButtonLink({ variant, size, icon, className, children, ...props }: ButtonLinkProps): ReactNode {
  return (
    <Link {...props} className={clsx(buttonClass({ variant, size }), className)}>
      {icon}
      {children}
    </Link>
  );
}
