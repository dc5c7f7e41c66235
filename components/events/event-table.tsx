"use client";

import type { ReactNode } from "react";
import { LogRow, RowLink } from "@/components/log/log-row";
import type { Log } from "@/components/log/use-log";
import { countOf } from "@/components/ui/quantities";
import { RelativeTime } from "@/components/ui/relative-time";
import { Table, Td, Th } from "@/components/ui/table";
import type { EventSummary } from "@/lib/contracts/operations/events";
import { OriginBadge } from "./origin-badge";

interface EventTableProps {
  log: Log<EventSummary>;
  events: EventSummary[];
  compact: boolean;
}

export function EventTable({ log, events, compact }: EventTableProps): ReactNode {
  const head = (
    <>
      <Th>Type</Th>
      {!compact && <Th>Id</Th>}
      {!compact && <Th>Idempotency key</Th>}
      <Th>Matched</Th>
      <Th align="right">Published</Th>
    </>
  );
  return (
    <Table label="Events" head={head}>
      {events.map((event) => (
        <LogRow key={event.id} log={log} id={event.id}>
          <Td className={`max-w-0 ${compact ? "w-full" : "w-1/2"}`}>
            <div className="flex items-center gap-2">
              <RowLink log={log} id={event.id}>
                {event.type}
              </RowLink>
              <OriginBadge origin={event.origin} />
            </div>
          </Td>
          {!compact && <Td className="font-mono text-xs text-muted">{event.id}</Td>}
          {!compact && <Td className="w-1/2 max-w-0 truncate font-mono text-xs text-muted">{event.idempotency_key}</Td>}
          <Td className={`text-xs ${event.delivery_count === 0 ? "text-warning" : "text-muted"}`}>
            {event.delivery_count === 0 ? "No webhook" : countOf(event.delivery_count, "webhook")}
          </Td>
          <Td align="right" className="text-xs text-muted">
            <RelativeTime time={event.created_at} />
          </Td>
        </LogRow>
      ))}
    </Table>
  );
}
