"use client";

import { X } from "lucide-react";
import type { ReactNode } from "react";
import { ChoiceFilter, EventTypeFilter } from "@/components/log/choice-filter";
import { TimeFilter } from "@/components/log/time-filter";
import { setUrlParams, type UrlParams } from "@/components/log/use-url-params";
import { Button } from "@/components/ui/button";
import { SegmentedControl } from "@/components/ui/segmented-control";
import { webhookName } from "@/components/webhooks/webhook-name";
import type { Webhook } from "@/lib/contracts/webhook";

export const DELIVERY_FILTERS = ["status", "webhook_id", "event_type", "event_id", "since", "until"] as const;

const STATUSES = [
  { value: "all", label: "All" },
  { value: "succeeded", label: "Succeeded" },
  { value: "failed", label: "Failed" },
  { value: "pending", label: "Pending" },
];

interface DeliveryFiltersProps {
  params: UrlParams<(typeof DELIVERY_FILTERS)[number]>;
  /** Absent in the log of one webhook. */
  webhooks: Webhook[] | undefined;
}

function webhookOption(webhook: Webhook): { value: string; label: string } {
  const parts = [webhook.description.slice(0, 40), webhookName(webhook).slice(0, 60)];
  return { value: webhook.id, label: parts.filter(Boolean).join(" · ") };
}

export function DeliveryFilters({ params, webhooks }: DeliveryFiltersProps): ReactNode {
  return (
    <>
      <SegmentedControl
        label="Status"
        value={params.status ?? "all"}
        onChange={(status) => setUrlParams({ status: status === "all" ? undefined : status })}
        options={STATUSES}
      />
      {webhooks && (
        <ChoiceFilter
          label="Webhook"
          all="All webhooks"
          param="webhook_id"
          value={params.webhook_id}
          options={webhooks.map(webhookOption)}
        />
      )}
      <EventTypeFilter value={params.event_type} />
      <TimeFilter period={params} />
      {params.event_id && (
        <Button title="Show all events" onClick={() => setUrlParams({ event_id: undefined })} className="max-w-full">
          <span className="truncate font-mono text-xs font-normal">{params.event_id}</span>
          <X className="text-muted" />
        </Button>
      )}
    </>
  );
}
