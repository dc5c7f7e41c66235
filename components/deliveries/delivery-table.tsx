"use client";

import type { ReactNode } from "react";
import { LogRow, RowLink } from "@/components/log/log-row";
import type { Log } from "@/components/log/use-log";
import { Checkbox } from "@/components/ui/checkbox";
import { formatDuration } from "@/components/ui/quantities";
import { RelativeTime } from "@/components/ui/relative-time";
import { Table, Td, Th } from "@/components/ui/table";
import type { Delivery } from "@/lib/contracts/operations/deliveries";
import type { Webhook } from "@/lib/contracts/webhook";
import { destinationName } from "./destination-name";
import { AttemptResult, Progress, StatusBadge } from "./status-marks";
import type { Selection } from "./use-selection";

// Columns follow the width of the list, which an open delivery halves, and not that of the window.
const FROM_MEDIUM = "@max-3xl:hidden";
const UNTIL_MEDIUM = "@3xl:hidden";
const FROM_WIDE = "@max-4xl:hidden";

interface DeliveryTableProps {
  log: Log<Delivery>;
  deliveries: Delivery[];
  webhooks: ReadonlyMap<string, Webhook>;
  showsWebhook: boolean;
  /** Absent for someone who may not redeliver. */
  selection: Selection | undefined;
}

function DeliveryRow({ delivery, ...props }: DeliveryTableProps & { delivery: Delivery }): ReactNode {
  const { log, showsWebhook, selection } = props;
  const { id, last_attempt: attempt, webhook_url: url } = delivery;
  const webhook = props.webhooks.get(delivery.webhook_id);
  const destination = destinationName(delivery, webhook);
  const progress = <Progress delivery={delivery} webhook={webhook} />;
  const time = <RelativeTime time={delivery.created_at} />;
  return (
    <LogRow log={log} id={id}>
      {selection && (
        <Td className="w-0 pr-0">
          <Checkbox
            aria-label={`Select ${id}`}
            tabIndex={id === log.tabStopId ? 0 : -1}
            checked={selection.ids.has(id)}
            onCheckedChange={(checked) => selection.set([id], checked)}
          />
        </Td>
      )}
      <Td className={`w-0 ${FROM_MEDIUM}`}>
        <StatusBadge delivery={delivery} />
      </Td>
      <Td className={`max-w-0 ${showsWebhook ? "w-full @3xl:w-2/5" : "w-full"}`}>
        <RowLink log={log} id={id}>
          {delivery.event_type}
        </RowLink>
        <div className={`text-xs text-muted *:truncate ${UNTIL_MEDIUM}`}>
          {showsWebhook && <p>{destination}</p>}
          {(!showsWebhook || delivery.status !== "succeeded") && <p>{progress}</p>}
        </div>
      </Td>
      {showsWebhook && (
        <Td title={url} className={`w-3/5 max-w-0 truncate text-muted ${FROM_MEDIUM}`}>
          {destination}
        </Td>
      )}
      <Td className={FROM_MEDIUM}>{attempt && <AttemptResult attempt={attempt} />}</Td>
      <Td align="right" className={`text-muted ${FROM_WIDE}`}>
        {attempt && formatDuration(attempt.duration_ms)}
      </Td>
      <Td className={`text-muted ${FROM_MEDIUM}`}>{progress}</Td>
      <Td align="right" className="text-muted @max-3xl:pl-0">
        <div className={UNTIL_MEDIUM}>
          <StatusBadge delivery={delivery} />
        </div>
        <span className="@max-3xl:text-xs">
          <span className={UNTIL_MEDIUM}>{attempt && <AttemptResult attempt={attempt} />} </span>
          {time}
        </span>
      </Td>
    </LogRow>
  );
}

export function DeliveryTable(props: DeliveryTableProps): ReactNode {
  const { deliveries, selection } = props;
  const ids = deliveries.map((delivery) => delivery.id);
  const head = (
    <>
      {selection && (
        <Th className="w-0 pr-0">
          <span className="sr-only">Selected</span>
          <Checkbox
            aria-label="Select all shown"
            checked={ids.every((id) => selection.ids.has(id)) || (selection.ids.size > 0 && "indeterminate")}
            onCheckedChange={(checked) => (checked ? selection.set(ids, true) : selection.clear())}
          />
        </Th>
      )}
      <Th className={FROM_MEDIUM}>Status</Th>
      <Th>Event type</Th>
      {props.showsWebhook && <Th className={FROM_MEDIUM}>Webhook</Th>}
      <Th className={FROM_MEDIUM}>Code</Th>
      <Th align="right" className={FROM_WIDE}>
        Duration
      </Th>
      <Th className={FROM_MEDIUM}>Attempt</Th>
      <Th align="right">Published</Th>
    </>
  );
  return (
    <Table label="Deliveries" head={head}>
      {deliveries.map((delivery) => (
        <DeliveryRow key={delivery.id} {...props} delivery={delivery} />
      ))}
    </Table>
  );
}
