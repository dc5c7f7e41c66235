"use client";

import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { useCall } from "@/components/api/api-provider";
import { useApiAll, useApiQuery } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import type { CsvColumns } from "@/components/log/csv";
import { LogFrame } from "@/components/log/log-frame";
import { LogToolbar } from "@/components/log/log-toolbar";
import { useSearchText } from "@/components/log/search-filter";
import type { LogSource } from "@/components/log/use-live-list";
import { useLog } from "@/components/log/use-log";
import { filterProblem, useUrlFilters } from "@/components/log/use-url-filters";
import { Loaded } from "@/components/ui/states";
import { LIMITS } from "@/lib/contracts/limits";
import {
  deliveriesList,
  type Delivery,
  type DeliveryDetail,
  type DeliveryStatus,
  type ListedDelivery,
} from "@/lib/contracts/operations/deliveries";
import { DeliveryView } from "./delivery-detail";
import { DELIVERY_FILTERS, DeliveryFilters } from "./delivery-filters";
import { refreshDelay } from "./delivery-status";
import { DeliveryTable } from "./delivery-table";
import { NoDeliveries } from "./no-deliveries";
import { SelectionBar } from "./selection-bar";
import { useSelection } from "./use-selection";

const DELIVERY_COLUMNS: CsvColumns<Delivery> = {
  id: (delivery) => delivery.id,
  created_at: (delivery) => delivery.created_at,
  workspace: (delivery) => delivery.workspace,
  event_id: (delivery) => delivery.event_id,
  event_type: (delivery) => delivery.event_type,
  webhook_id: (delivery) => delivery.webhook_id,
  webhook_url: (delivery) => delivery.webhook_url,
  status: (delivery) => delivery.status,
  attempt_count: (delivery) => delivery.attempt_count,
  next_attempt_at: (delivery) => delivery.next_attempt_at,
  last_attempt_at: (delivery) => delivery.last_attempt?.started_at,
  status_code: (delivery) => delivery.last_attempt?.status_code,
  duration_ms: (delivery) => delivery.last_attempt?.duration_ms,
  error_code: (delivery) => delivery.last_attempt?.error?.code,
  error_message: (delivery) => delivery.last_attempt?.error?.message,
  origin: (delivery) => delivery.origin,
  cancelled_at: (delivery) => delivery.cancelled_at,
  cancel_reason: (delivery) => delivery.cancel_reason,
  erased_at: (delivery) => delivery.erased_at,
};

/** The open delivery is watched more closely than the list, and its row should never say something else. */
function withLatest(deliveries: ListedDelivery[], open: Delivery | undefined): ListedDelivery[] {
  return deliveries.map((row) =>
    row.id === open?.id && open.attempt_count >= row.attempt_count ? { ...row, ...open } : row,
  );
}

/** One delivery with its attempts, watched closely while one is about to be made. */
function useDelivery(id: string | undefined): UseQueryResult<DeliveryDetail> {
  return useApiQuery(
    "deliveries_get",
    { id: id ?? "", bodies: "once" },
    {
      enabled: id !== undefined,
      refetchInterval: ({ state }) => (state.data ? refreshDelay([state.data], state.dataUpdatedAt) : false),
      // A body has up to 1 MiB, and the arrow keys open many deliveries.
      gcTime: 10_000,
    },
  );
}

/** The live log of one webhook, one workspace or all of them. Its filters and its open delivery are in the URL. */
export function DeliveryLog({ webhookId }: { webhookId?: string }): ReactNode {
  const call = useCall();
  const { workspace, showsAll, can } = useScope();
  const { filters, clearFilters } = useUrlFilters(DELIVERY_FILTERS);
  const status = filters.status as DeliveryStatus | undefined;
  const filter = { ...filters, q: useSearchText(), status, workspace, webhook_id: webhookId ?? filters.webhook_id };
  const source: LogSource<ListedDelivery> = {
    operation: "deliveries_list",
    filter,
    problem: filterProblem(deliveriesList, filter),
    fetchPage: (range, signal) => call("deliveries_list", { ...filter, ...range }, { signal }),
  };

  const selection = useSelection(JSON.stringify(filter));
  const log = useLog("delivery", source, selection.rows.size > 0);
  const open = useDelivery(log.openId);
  const own = useApiAll("webhooks_list", { workspace }, { enabled: !showsAll });
  // An installation has too many webhooks to load. Only a disabled one changes what its rows say.
  const disabled = useApiQuery(
    "webhooks_list",
    { workspace, health: "disabled", limit: LIMITS.pageSize },
    { enabled: showsAll },
  );
  const webhooks = new Map((showsAll ? disabled.data?.data : own.data)?.map((webhook) => [webhook.id, webhook]));

  return (
    <div className="min-w-0">
      <LogFrame
        log={log}
        onClearFilters={clearFilters}
        toolbar={
          <LogToolbar log={log} columns={DELIVERY_COLUMNS} onClearFilters={clearFilters}>
            <DeliveryFilters webhooks={webhookId || showsAll ? undefined : [...webhooks.values()]} />
          </LogToolbar>
        }
        empty={
          <Loaded query={showsAll ? { ...own, data: [] } : own}>
            {(all) => <NoDeliveries webhooks={all.filter(({ id }) => !webhookId || id === webhookId)} />}
          </Loaded>
        }
        table={(deliveries, compact) => (
          <DeliveryTable
            log={log}
            deliveries={withLatest(deliveries, open.data)}
            webhooks={webhooks}
            showsWebhook={!webhookId}
            compact={compact}
            selection={can("deliveries_redeliver_many") ? selection : undefined}
          />
        )}
        detail={() => <DeliveryView query={open} />}
      />
      <SelectionBar selection={selection} log={log} webhooks={webhooks} />
    </div>
  );
}
