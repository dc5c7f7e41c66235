import { type ReactNode, useId } from "react";

export interface Labelled {
  /** Without a label, give the control an `aria-label`. */
  label?: ReactNode;
  hint?: ReactNode;
}

interface ControlLabelProps extends Labelled {
  children: (attributes: { id?: string; "aria-describedby"?: string }) => ReactNode;
}

/** Puts a label and a hint at the right of a checkbox or switch. */
export function ControlLabel({ label, hint, children }: ControlLabelProps): ReactNode {
  const id = useId();
  if (!label) return children({});
  const hintId = hint ? `${id}-hint` : undefined;
  return (
    <div className="relative flex min-w-0 items-start gap-2.5">
      <span className="flex h-5 items-center">{children({ id, "aria-describedby": hintId })}</span>
      <div className="min-w-0 flex-1">
        <label htmlFor={id} className="block cursor-pointer wrap-anywhere">
          {label}
        </label>
        {hint && (
          <p id={hintId} className="text-xs wrap-anywhere text-muted">
            {hint}
          </p>
        )}
      </div>
    </div>
  );
}
