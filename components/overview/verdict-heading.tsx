import clsx from "clsx";
import { CircleAlert, CircleCheck, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";

const LOOKS = {
  danger: { Icon: CircleAlert, box: "bg-danger-soft", text: "text-danger" },
  warning: { Icon: TriangleAlert, box: "bg-warning-soft", text: "text-warning" },
  success: { Icon: CircleCheck, box: "", text: "text-success" },
};

export type Verdict = [tone: keyof typeof LOOKS, text: string];

/** The top of a card that says whether all is well. Its children stand at the other end. */
export function VerdictHeading({ verdict, children }: { verdict: Verdict; children: ReactNode }): ReactNode {
  const [tone, words] = verdict;
  const { Icon, box, text } = LOOKS[tone];
  return (
    <div className={clsx("flex flex-wrap items-center justify-between gap-x-6 gap-y-1 px-4 py-2.5", box)}>
      <h2 aria-live="polite" className="flex items-center gap-2 font-semibold">
        <Icon className={clsx("size-4 shrink-0", text)} />
        {words}
      </h2>
      {children}
    </div>
  );
}
