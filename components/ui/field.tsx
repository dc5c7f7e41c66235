"use client";

import clsx from "clsx";
import { createContext, type ReactNode, use, useId } from "react";

interface ControlAttributes {
  id?: string;
  "aria-describedby"?: string;
  "aria-invalid"?: boolean;
}

const FieldContext = createContext<ControlAttributes>({});

/** The attributes that tie a control to the label, hint and error of the `Field` around it. */
export function useFieldControl(): ControlAttributes {
  return use(FieldContext);
}

export function FieldError({ id, children }: { id?: string; children?: ReactNode }): ReactNode {
  if (!children) return null;
  return (
    <p id={id} role="alert" className="text-xs wrap-anywhere text-danger">
      {children}
    </p>
  );
}

interface FieldProps {
  label: string;
  hint?: ReactNode;
  error?: ReactNode;
  optional?: boolean;
  /** Sits at the right of the label. */
  action?: ReactNode;
  className?: string;
  children: ReactNode;
}

export function Field({ label, hint, error, optional, action, className, children }: FieldProps): ReactNode {
  const id = useId();
  const note = `${id}-note`;
  const control = {
    id,
    "aria-describedby": error || hint ? note : undefined,
    "aria-invalid": error ? true : undefined,
  };
  return (
    <div className={clsx("flex min-w-0 flex-col gap-1.5", className)}>
      <div className="flex items-center gap-1.5">
        <label htmlFor={id} className="font-medium">
          {label}
        </label>
        {optional && <span className="text-xs text-muted">optional</span>}
        {action && <div className="ml-auto">{action}</div>}
      </div>
      <FieldContext value={control}>{children}</FieldContext>
      <FieldError id={note}>{error}</FieldError>
      {hint && !error && (
        <p id={note} className="text-xs text-muted">
          {hint}
        </p>
      )}
    </div>
  );
}
