"use client";

import type { UseQueryResult } from "@tanstack/react-query";
import Link from "next/link";
import type { ReactNode } from "react";
import { useApiQuery } from "@/components/api/hooks";
import { useFollowWorkspace, useScope } from "@/components/api/scope";
import { ErasedNotice, OpenItem, TypeHeading } from "@/components/log/detail-parts";
import { OriginBadge } from "@/components/log/origin-badge";
import { Callout } from "@/components/ui/callout";
import { CopyableId } from "@/components/ui/copy-button";
import { Description, DescriptionList } from "@/components/ui/description-list";
import { RelativeTime } from "@/components/ui/relative-time";
import { useNow } from "@/components/ui/use-now";
import { destinationName, isPullUrl } from "@/components/webhooks/webhook-name";
import { WorkspaceLink } from "@/components/workspaces/workspace-link";
import type { AttemptError, Delivery, DeliveryDetail } from "@/lib/contracts/operations/deliveries";
import { adviceFor } from "./advice";
import { AttemptTimeline } from "./attempt-timeline";
import { nextAttemptTime, type WebhookState } from "./delivery-status";
import { RedeliverButton } from "./redeliver-button";
import { Progress, StatusBadge } from "./status-marks";

function FailureAdvice({ error, statusCode }: { error: AttemptError; statusCode: number | null }): ReactNode {
  const { cause, advice } = adviceFor(error, statusCode);
  return (
    <Callout tone="danger" title={cause}>
      {error.code !== "http_status" && <p className="my-1 font-mono text-xs">{error.message}</p>}
      <p>{advice}</p>
    </Callout>
  );
}

function NextAttempt({ delivery, webhook }: { delivery: Delivery; webhook?: WebhookState }): ReactNode {
  const time = nextAttemptTime(delivery, webhook);
  const due = useNow((now) => time - now < 2_000);
  if (webhook?.active === false) return "The next attempt waits until the webhook is enabled";
  if (isPullUrl(delivery.webhook_url) && (due || delivery.redelivering))
    return "Waiting for a consumer to pull and acknowledge it";
  if (delivery.redelivering) return "Sending now";
  if (due) return "The next attempt is due";
  return (
    <>
      Next attempt <RelativeTime time={new Date(time).toISOString()} />
    </>
  );
}

function DeliveryFacts({ delivery }: { delivery: DeliveryDetail }): ReactNode {
  const { can, showsAll, href } = useScope();
  const { workspace, event_id, last_attempt } = delivery;
  const webhook = useApiQuery("webhooks_get", { id: delivery.webhook_id }).data;
  const webhookHref = href(`/settings/webhooks/${delivery.webhook_id}`, { workspace });
  const disabled = webhook?.active === false;
  useFollowWorkspace(showsAll ? undefined : workspace);

  return (
    <div className="flex flex-col gap-4">
      <div className="flex items-start justify-between gap-3">
        <div className="min-w-0">
          <div className="flex items-center gap-2">
            <TypeHeading type={delivery.event_type} />
            <OriginBadge origin={delivery.origin} />
          </div>
          <p className="mt-1 flex flex-wrap items-center gap-x-2 text-muted">
            <span role="status" className="flex">
              <StatusBadge delivery={delivery} />
            </span>
            <Progress delivery={delivery} webhook={webhook} />
          </p>
        </div>
        <RedeliverButton
          delivery={delivery}
          disabled={disabled}
          variant={last_attempt?.error ? "primary" : undefined}
        />
      </div>
      {delivery.erased_at && <ErasedNotice time={delivery.erased_at} />}
      {delivery.cancel_reason === "retention" && !delivery.erased_at && (
        <Callout tone="warning">
          Its webhook was still disabled when the retention period ended. It is kept for one more period, and can be
          recovered until then.
        </Callout>
      )}
      {last_attempt?.error && !delivery.erased_at && (
        <FailureAdvice error={last_attempt.error} statusCode={last_attempt.status_code} />
      )}
      {disabled && (
        <Callout tone="warning">
          Nothing is sent or redelivered while{" "}
          <Link href={webhookHref} className="link">
            the webhook
          </Link>{" "}
          is disabled.
        </Callout>
      )}
      <DescriptionList>
        {showsAll && (
          <Description term="Workspace">
            <WorkspaceLink id={workspace} />
          </Description>
        )}
        <Description term="Webhook">
          <Link href={webhookHref} className="link line-clamp-2 w-fit font-mono text-xs break-all">
            {destinationName(delivery)}
          </Link>
          {webhook?.description && <p className="truncate text-xs text-muted">{webhook.description}</p>}
        </Description>
        <Description term="Event">
          <CopyableId id={event_id} />{" "}
          {can("events_get") && (
            <Link href={href("/events", { workspace, event: event_id })} className="link text-xs whitespace-nowrap">
              View event
            </Link>
          )}
        </Description>
        <Description term="Published">
          <RelativeTime time={delivery.created_at} />
        </Description>
        {delivery.cancelled_at && (
          <Description term={delivery.cancel_reason === "retention" ? "Expired" : "Cancelled"}>
            <RelativeTime time={delivery.cancelled_at} />
          </Description>
        )}
      </DescriptionList>
      <div className="border-t pt-3">
        <AttemptTimeline
          attempts={delivery.attempts}
          erased={delivery.erased_at !== null}
          upcoming={
            (delivery.status === "pending" || delivery.redelivering) && (
              <NextAttempt delivery={delivery} webhook={webhook} />
            )
          }
        />
      </div>
    </div>
  );
}

export function DeliveryView({ query }: { query: UseQueryResult<DeliveryDetail> }): ReactNode {
  return (
    <OpenItem
      query={query}
      missing="This delivery is not in the log. It may be older than the retention period, or its webhook may have been deleted."
    >
      {(delivery) => <DeliveryFacts delivery={delivery} />}
    </OpenItem>
  );
}
