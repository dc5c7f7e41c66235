"use client";

import Link from "next/link";
import type { ReactNode } from "react";
import { useApiAll } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { adviceFor } from "@/components/deliveries/advice";
import { RedeliverButton } from "@/components/deliveries/redeliver-button";
import { Progress, StatusBadge } from "@/components/deliveries/status-marks";
import { Callout } from "@/components/ui/callout";
import { Section } from "@/components/ui/card";
import { Disclosure } from "@/components/ui/disclosure";
import { countOf } from "@/components/ui/quantities";
import { destinationName, webhookName } from "@/components/webhooks/webhook-name";
import type { Delivery } from "@/lib/contracts/operations/deliveries";
import type { EventDetail } from "@/lib/contracts/operations/events";
import type { Webhook } from "@/lib/contracts/webhook";
import { missedReason } from "./missed-reason";

function Recipient({ delivery, webhook }: { delivery: Delivery; webhook: Webhook | undefined }): ReactNode {
  const { href } = useScope();
  const { id, workspace, event_id, last_attempt: attempt } = delivery;
  return (
    <li className="flex items-start gap-3 px-3 py-2.5">
      <div className="flex min-w-0 flex-1 flex-col gap-1">
        {webhook?.description && <p className="truncate font-medium">{webhook.description}</p>}
        <Link
          href={href("/deliveries", { workspace, event_id, delivery: id })}
          className="link w-fit max-w-full truncate font-mono text-xs"
        >
          {destinationName(delivery)}
        </Link>
        <p className="flex flex-wrap items-center gap-x-2 text-xs text-muted">
          <StatusBadge delivery={delivery} />
          <Progress delivery={delivery} webhook={webhook} />
        </p>
        {attempt?.error && <p className="text-xs text-danger">{adviceFor(attempt.error, attempt.status_code).cause}</p>}
      </div>
      <RedeliverButton size="sm" delivery={delivery} disabled={webhook?.active === false} />
    </li>
  );
}

function Missed({ event, webhooks }: { event: EventDetail; webhooks: Webhook[] }): ReactNode {
  const { href } = useScope();
  return (
    <Disclosure
      open={event.deliveries.length === 0}
      summary={<span className="font-normal text-muted">Not sent to {countOf(webhooks.length, "webhook")}</span>}
    >
      <ul className="flex flex-col gap-1.5 pl-4.5 text-xs">
        {webhooks.map((webhook) => (
          <li key={webhook.id} className="flex flex-wrap justify-between gap-x-4">
            <Link
              href={href(`/settings/webhooks/${webhook.id}`, { workspace: event.workspace })}
              className="link truncate font-mono"
            >
              {webhookName(webhook)}
            </Link>
            <span className="text-muted">{missedReason(webhook, event)}</span>
          </li>
        ))}
      </ul>
    </Disclosure>
  );
}

/** The webhooks that an event went to, and why the others did not get it. */
export function EventRecipients({ event }: { event: EventDetail }): ReactNode {
  const webhooks = useApiAll("webhooks_list", { workspace: event.workspace }).data ?? [];
  const byId = new Map(webhooks.map((webhook) => [webhook.id, webhook]));
  const reached = new Set(event.deliveries.map((delivery) => delivery.webhook_id));
  const missed = event.origin === "test" ? [] : webhooks.filter((webhook) => !reached.has(webhook.id));
  return (
    <Section level={3} title="Deliveries">
      {event.deliveries.length > 0 ? (
        <ul aria-label="Deliveries of this event" className="divide-y rounded-lg border">
          {event.deliveries.map((delivery) => (
            <Recipient key={delivery.id} delivery={delivery} webhook={byId.get(delivery.webhook_id)} />
          ))}
        </ul>
      ) : event.delivery_count > 0 ? (
        <Callout>The webhooks that this event went to have been deleted, and their deliveries with them.</Callout>
      ) : (
        <Callout tone="warning" title="No webhook matched this event">
          The event was stored but not sent.{" "}
          {!event.erased_at && "To send it to a webhook that missed it, use Recover events on that webhook's page."}
        </Callout>
      )}
      {missed.length > 0 && <Missed event={event} webhooks={missed} />}
    </Section>
  );
}
