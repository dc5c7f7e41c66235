"use client";

import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { useApiQuery } from "@/components/api/hooks";
import { useFollowWorkspace, useScope } from "@/components/api/scope";
import { refreshDelay } from "@/components/deliveries/delivery-status";
import { HeaderList } from "@/components/deliveries/header-list";
import { ErasedNotice, OpenItem, TypeHeading } from "@/components/log/detail-parts";
import { OriginBadge } from "@/components/log/origin-badge";
import { CopyableId } from "@/components/ui/copy-button";
import { Description, DescriptionList } from "@/components/ui/description-list";
import { jsonProblem } from "@/components/ui/json-problem";
import { JsonViewer } from "@/components/ui/json-viewer";
import { RelativeTime } from "@/components/ui/relative-time";
import { WorkspaceLink } from "@/components/workspaces/workspace-link";
import type { EventDetail } from "@/lib/contracts/operations/events";
import { EraseEvent } from "./erase";
import { EventRecipients } from "./event-recipients";

function EventFacts({ event }: { event: EventDetail }): ReactNode {
  const { showsAll } = useScope();
  useFollowWorkspace(showsAll ? undefined : event.workspace);
  return (
    <div className="flex flex-col gap-4">
      <div className="flex items-center gap-2">
        <TypeHeading type={event.type} />
        <OriginBadge origin={event.origin} />
        {!event.erased_at && <EraseEvent id={event.id} />}
      </div>
      {event.erased_at && <ErasedNotice time={event.erased_at} />}
      <DescriptionList>
        {showsAll && (
          <Description term="Workspace">
            <WorkspaceLink id={event.workspace} />
          </Description>
        )}
        <Description term="Published">
          <RelativeTime time={event.created_at} />
        </Description>
        {event.uid && (
          <Description term="Uid">
            <CopyableId id={event.uid} />
          </Description>
        )}
        {event.channels.length > 0 && (
          <Description term="Channels">
            <code className="font-mono text-xs">{event.channels.join(", ")}</code>
          </Description>
        )}
        {event.idempotency_key && (
          <Description term="Idempotency key">
            <CopyableId id={event.idempotency_key} />
          </Description>
        )}
      </DescriptionList>
      <EventRecipients event={event} />
      {/* A raw body that is JSON is the payload too. */}
      {event.raw_body !== null && jsonProblem(event.raw_body) && <JsonViewer label="Raw body" text={event.raw_body} />}
      {!event.erased_at && <JsonViewer label="Payload" text={event.data.text} />}
      {Object.keys(event.metadata).length > 0 && <HeaderList label="Metadata" headers={event.metadata} />}
    </div>
  );
}

/** One event with its deliveries, watched closely while one of them is about to be sent. */
export function useEvent(id: string | undefined): UseQueryResult<EventDetail> {
  return useApiQuery(
    "events_get",
    { id: id ?? "" },
    {
      enabled: id !== undefined,
      refetchInterval: ({ state }) => (state.data ? refreshDelay(state.data.deliveries, state.dataUpdatedAt) : false),
      gcTime: 10_000,
    },
  );
}

export function EventView({ query }: { query: UseQueryResult<EventDetail> }): ReactNode {
  return (
    <OpenItem query={query} missing="This event is not in the log. It may be older than the retention period.">
      {(event) => <EventFacts event={event} />}
    </OpenItem>
  );
}
