"use client";

import { type ReactNode, useState } from "react";
import { useApiQuery } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { PeriodControl } from "@/components/stats/period-control";
import { StatsView } from "@/components/stats/stats-view";
import { useStats } from "@/components/stats/use-stats";
import { PageHeader } from "@/components/ui/page-header";
import { LoadingState } from "@/components/ui/states";
import { BusiestWorkspaces } from "./busiest-workspaces";
import { Checklist } from "./checklist";
import { NeedsAttention } from "./needs-attention";
import { OutboxCard } from "./outbox";

function WorkspaceOverview(): ReactNode {
  const { workspace, showsAll, can } = useScope();
  const stats = useStats().data;
  const canStart = !showsAll && can("webhooks_create") && can("events_publish");
  // Once shown, the checklist stays for this visit: it holds the new key and the first delivery.
  const [guiding, setGuiding] = useState(false);
  const checklist = useApiQuery(
    "checklist_get",
    { workspace },
    { enabled: canStart, refetchInterval: guiding && 1_500, gcTime: 0 },
  );
  const done = checklist.data;
  const isNew = done !== undefined && !(done.has_webhook && done.has_event);
  if (isNew && !guiding) setGuiding(true);

  const showsFigures = !checklist.isLoading && !isNew;
  return (
    <>
      <PageHeader title="Overview" actions={showsFigures && <PeriodControl />} />
      <div className="flex flex-col gap-8">
        {checklist.isLoading && <LoadingState />}
        {isNew && <OutboxCard />}
        {guiding && done && <Checklist done={done} />}
        {showsFigures && (
          <div className="flex flex-col gap-4">
            {stats && <NeedsAttention stats={stats} />}
            <OutboxCard />
            <StatsView />
            {stats?.busiest && <BusiestWorkspaces busiest={stats.busiest} />}
          </div>
        )}
      </div>
    </>
  );
}

export function Overview(): ReactNode {
  return <WorkspaceOverview key={useScope().workspace} />;
}
