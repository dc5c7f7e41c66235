"use client";

import type { ReactNode } from "react";
import { useScope } from "@/components/api/scope";
import { DataPreview } from "@/components/log/data-preview";
import { LogRow, RowLink } from "@/components/log/log-row";
import { OriginBadge } from "@/components/log/origin-badge";
import type { Log } from "@/components/log/use-log";
import { Checkbox } from "@/components/ui/checkbox";
import { formatDuration } from "@/components/ui/quantities";
import { RelativeTime } from "@/components/ui/relative-time";
import { Table, Td, Th } from "@/components/ui/table";
import { destinationName } from "@/components/webhooks/webhook-name";
import type { ListedDelivery } from "@/lib/contracts/operations/deliveries";
import type { Webhook } from "@/lib/contracts/webhook";
import { AttemptResult, Progress, StatusBadge } from "./status-marks";
import type { Selection } from "./use-selection";

interface DeliveryTableProps {
  log: Log<ListedDelivery>;
  deliveries: ListedDelivery[];
  webhooks: ReadonlyMap<string, Webhook>;
  showsWebhook: boolean;
  /** Two lines in two cells, for a phone or beside an open delivery. */
  compact: boolean;
  /** Absent for someone who may not redeliver. */
  selection: Selection | undefined;
}

function DeliveryRow({ delivery, ...props }: DeliveryTableProps & { delivery: ListedDelivery }): ReactNode {
  const { log, showsWebhook, compact, selection } = props;
  const { id, last_attempt: attempt } = delivery;
  const webhook = props.webhooks.get(delivery.webhook_id);
  const owner = useScope().showsAll ? delivery.workspace_name : webhook?.description;
  const destination = (
    <span title={delivery.webhook_url}>
      {owner && <span className={compact ? "text-ink" : "block truncate text-ink"}>{owner} </span>}
      {destinationName(delivery)}
    </span>
  );
  const progress = <Progress delivery={delivery} webhook={webhook} />;
  const badge = <StatusBadge delivery={delivery} />;
  const result = attempt && <AttemptResult attempt={attempt} />;
  const time = <RelativeTime time={delivery.created_at} />;
  // The link's cell is the same element in both layouts, so that it keeps the focus when a delivery opens.
  return (
    <LogRow log={log} id={id}>
      {selection && (
        <Td className="w-0 pr-0">
          <Checkbox
            aria-label={`Select ${id}`}
            tabIndex={id === log.tabStopId ? 0 : -1}
            checked={selection.rows.has(id)}
            onCheckedChange={(checked) => selection.set([delivery], checked)}
          />
        </Td>
      )}
      {!compact && <Td className="w-0 pr-1">{badge}</Td>}
      <Td className={`max-w-0 pr-0 ${showsWebhook && !compact ? "w-3/5" : "w-full"}`}>
        <div className="flex items-center gap-2">
          <RowLink log={log} id={id}>
            {delivery.event_type}
          </RowLink>
          <OriginBadge origin={delivery.origin} />
        </div>
        {(!compact || delivery.match) && <DataPreview {...delivery} />}
        {compact && (
          <div className="text-xs text-muted *:truncate">
            <p className={delivery.match ? "lg:hidden" : undefined}>{showsWebhook ? destination : progress}</p>
            {showsWebhook && delivery.status !== "succeeded" && <p className="pb-0.5 lg:hidden">{progress}</p>}
          </div>
        )}
      </Td>
      {compact ? (
        <Td align="right" className="text-xs">
          {badge}
          <p className="text-muted">
            {result}
            {result && " · "}
            {time}
          </p>
        </Td>
      ) : (
        <>
          {showsWebhook && <Td className="w-2/5 max-w-0 truncate pr-0 text-xs text-muted">{destination}</Td>}
          <Td className="pr-0">{result}</Td>
          <Td align="right" className="text-xs text-muted">
            {attempt && formatDuration(attempt.duration_ms)}
          </Td>
          <Td className="pr-0 text-xs text-muted">{progress}</Td>
          <Td align="right" className="text-xs text-muted">
            {time}
          </Td>
        </>
      )}
    </LogRow>
  );
}

export function DeliveryTable(props: DeliveryTableProps): ReactNode {
  const { deliveries, selection, compact } = props;
  const head = (
    <>
      {selection && (
        <Th className="w-0 pr-0">
          <span className="sr-only">Selected</span>
          <Checkbox
            aria-label="Select all shown"
            checked={
              deliveries.every(({ id }) => selection.rows.has(id)) || (selection.rows.size > 0 && "indeterminate")
            }
            onCheckedChange={(checked) => (checked ? selection.set(deliveries, true) : selection.clear())}
          />
        </Th>
      )}
      {compact ? (
        <>
          <Th>Event type</Th>
          <Th align="right">Status</Th>
        </>
      ) : (
        <>
          <Th>Status</Th>
          <Th>Event type</Th>
          {props.showsWebhook && <Th>Webhook</Th>}
          <Th>Code</Th>
          <Th align="right">Duration</Th>
          <Th className="min-w-48">Progress</Th>
          <Th align="right">Published</Th>
        </>
      )}
    </>
  );
  // Rows are equally high in both layouts, so the one that was clicked stays under the pointer.
  return (
    <Table label="Deliveries" head={head} className="[&_td]:h-11.5 [&_td]:py-0.5">
      {deliveries.map((delivery) => (
        <DeliveryRow key={delivery.id} {...props} delivery={delivery} />
      ))}
    </Table>
  );
}
