import clsx from "clsx";
import { CircleAlert, CircleCheck, Info, type LucideIcon, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";

type CalloutTone = "info" | "success" | "warning" | "danger";

const TONES: Record<CalloutTone, { Icon: LucideIcon; box: string; mark: string }> = {
  info: { Icon: Info, box: "bg-subtle", mark: "text-muted" },
  success: { Icon: CircleCheck, box: "border-success/20 bg-success-soft", mark: "text-success" },
  warning: { Icon: TriangleAlert, box: "border-warning/20 bg-warning-soft", mark: "text-warning" },
  danger: { Icon: CircleAlert, box: "border-danger/20 bg-danger-soft", mark: "text-danger" },
};

interface CalloutProps {
  tone?: CalloutTone;
  title?: ReactNode;
  actions?: ReactNode;
  className?: string;
  children?: ReactNode;
}

export function Callout({ tone = "info", title, actions, className, children }: CalloutProps): ReactNode {
  const { Icon, box, mark } = TONES[tone];
  return (
    <div
      role={tone === "danger" ? "alert" : "status"}
      className={clsx("flex gap-2.5 rounded-lg border px-3 py-2.5", box, className)}
    >
      <Icon className={clsx("mt-0.5 size-4 shrink-0", mark)} />
      <div className="flex min-w-0 flex-1 flex-wrap items-center gap-x-4 gap-y-3">
        <div className="min-w-0 flex-1 basis-56 self-start wrap-anywhere">
          {title && <p className="font-semibold">{title}</p>}
          {children}
        </div>
        {actions && <div className="-my-1 flex max-w-full flex-wrap gap-2">{actions}</div>}
      </div>
    </div>
  );
}
