import clsx from "clsx";
import { Check } from "lucide-react";
import type { ReactNode } from "react";

interface ChecklistStepProps {
  number: number;
  title: string;
  description: string;
  done: boolean;
  actions?: ReactNode;
  children?: ReactNode;
}

export function ChecklistStep({ number, title, description, done, actions, children }: ChecklistStepProps): ReactNode {
  return (
    <li className="flex gap-3 px-4 py-3.5">
      <span
        role="img"
        aria-label={done ? "Done" : "To do"}
        className={clsx(
          "flex size-5 shrink-0 items-center justify-center rounded-full text-xs font-medium",
          done ? "bg-success text-surface" : "border border-line-strong text-muted",
        )}
      >
        {done ? <Check className="size-3" strokeWidth={3} /> : number}
      </span>
      <div className="flex min-w-0 flex-1 flex-col gap-3">
        <div className="flex flex-wrap items-center gap-x-4 gap-y-2">
          <div className="min-w-0 flex-1 basis-64">
            <h3 className="font-semibold">{title}</h3>
            <p className="text-muted">{description}</p>
          </div>
          {!done && actions && <div className="flex flex-wrap gap-2">{actions}</div>}
        </div>
        {children}
      </div>
    </li>
  );
}
