import clsx from "clsx";
import type { ComponentProps, ReactNode } from "react";
import { buttonClass, type ButtonLook } from "./button";

interface IconButtonProps extends Omit<ComponentProps<"button">, "children">, ButtonLook {
  label: string;
  icon: ReactNode;
}

export function IconButton({ label, icon, variant = "ghost", size, className, ...props }: IconButtonProps): ReactNode {
  return (
    <button
      type="button"
      aria-label={label}
      title={label}
      {...props}
      className={clsx(buttonClass({ variant, size }, true), className)}
    >
      {icon}
    </button>
  );
}
