"use client";

import { Radio } from "lucide-react";
import type { ReactNode } from "react";
import { useCall } from "@/components/api/api-provider";
import { useApiAll } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { EventTypeFilter } from "@/components/log/choice-filter";
import type { CsvColumns } from "@/components/log/csv";
import { LogFrame } from "@/components/log/log-frame";
import { LogToolbar } from "@/components/log/log-toolbar";
import { useSearchText } from "@/components/log/search-filter";
import { TimeFilter } from "@/components/log/time-filter";
import { useLog } from "@/components/log/use-log";
import { filterProblem, useUrlFilters } from "@/components/log/use-url-filters";
import { EmptyState } from "@/components/ui/states";
import { type EventDetail, eventsList, type EventSummary, type ListedEvent } from "@/lib/contracts/operations/events";
import { EventView, useEvent } from "./event-detail";
import { EventTable } from "./event-table";
import { PublishCommand } from "./publish-command";

const FILTERS = ["q", "event_type", "since", "until"] as const;

const COLUMNS: CsvColumns<EventSummary> = {
  id: (event) => event.id,
  created_at: (event) => event.created_at,
  workspace: (event) => event.workspace,
  type: (event) => event.type,
  origin: (event) => event.origin,
  idempotency_key: (event) => event.idempotency_key,
  delivery_count: (event) => event.delivery_count,
  metadata: (event) => JSON.stringify(event.metadata),
  erased_at: (event) => event.erased_at,
};

function NoEvents(): ReactNode {
  const { workspace, showsAll, can } = useScope();
  const webhooks = useApiAll("webhooks_list", { workspace }, { enabled: !showsAll }).data ?? [];
  return (
    <EmptyState
      icon={<Radio />}
      title="No events yet"
      description="Your product publishes an event once, and Hookline delivers it to every webhook that subscribes to it."
    >
      {!showsAll && can("events_publish") && <PublishCommand key={workspace} webhooks={webhooks} />}
    </EmptyState>
  );
}

/** The open event is watched more closely than the list, and its row should never say something else. */
function withLatest(events: ListedEvent[], open: EventDetail | undefined): ListedEvent[] {
  if (!open) return events;
  const outcomes = { succeeded: 0, failed: 0, pending: 0, retrying: 0 };
  for (const { status, schedule } of open.deliveries) {
    outcomes[status]++;
    if (status === "pending" && schedule.used > 0) outcomes.retrying++;
  }
  return events.map((row) => (row.id === open.id ? { ...row, outcomes, erased_at: open.erased_at } : row));
}

/** The live list of the events of one workspace or of all. Its filters and its open event are in the URL. */
export function EventLog(): ReactNode {
  const call = useCall();
  const { workspace } = useScope();
  const { filters, clearFilters } = useUrlFilters(FILTERS);
  const filter = {
    workspace,
    q: useSearchText(),
    type: filters.event_type,
    since: filters.since,
    until: filters.until,
  };
  const log = useLog<ListedEvent>("event", {
    operation: "events_list",
    filter,
    problem: filterProblem(eventsList, filter),
    fetchPage: (range, signal) => call("events_list", { ...filter, ...range }, { signal }),
  });
  const open = useEvent(log.openId);
  return (
    <LogFrame
      log={log}
      onClearFilters={clearFilters}
      toolbar={
        <LogToolbar log={log} columns={COLUMNS} onClearFilters={clearFilters}>
          <EventTypeFilter />
          <TimeFilter />
        </LogToolbar>
      }
      empty={<NoEvents />}
      table={(events, compact) => <EventTable log={log} events={withLatest(events, open.data)} compact={compact} />}
      detail={() => <EventView query={open} />}
    />
  );
}
