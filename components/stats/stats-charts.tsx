import type { ReactNode } from "react";
import { PeriodControl } from "./period-control";
import { StatsView } from "./stats-view";

export function StatsCharts({ webhookId }: { webhookId?: string }): ReactNode {
  return (
    <div className="flex min-w-0 flex-col gap-3">
      <PeriodControl />
      <StatsView webhookId={webhookId} />
    </div>
  );
}
