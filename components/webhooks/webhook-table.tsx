"use client";

import clsx from "clsx";
import Link from "next/link";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { useScope } from "@/components/api/scope";
import { countOf } from "@/components/ui/quantities";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import type { Webhook } from "@/lib/contracts/webhook";
import { CertificateBadge } from "./certificate-expiry";
import { EventPatterns } from "./events/event-patterns";
import { LastResult, Sparkline, SuccessRate } from "./health";
import { describeTrouble } from "./trouble";
import { webhookName } from "./webhook-name";
import { WebhookStatus } from "./webhook-status";

function WebhookRow({ webhook }: { webhook: Webhook }): ReactNode {
  const router = useRouter();
  const { href, showsAll } = useScope();
  const address = href(`/settings/webhooks/${webhook.id}`, { workspace: webhook.workspace });
  const { stats } = webhook;
  const about = [showsAll && webhook.workspace_name, webhook.description].filter(Boolean).join(" · ");
  const inTrouble = webhook.health !== "healthy" || stats.undelivered > 0;
  return (
    <Tr onOpen={() => router.push(address)}>
      <Td grow className="h-13">
        <Link
          href={address}
          prefetch={false}
          title={webhook.url}
          className={clsx(
            "block truncate font-medium -outline-offset-2",
            !webhook.inbox && !webhook.pull && "font-mono text-xs leading-5",
          )}
        >
          {webhookName(webhook)}
        </Link>
        {about && <p className="truncate text-xs text-muted">{about}</p>}
        {webhook.tls?.expires_soon && (
          <p className="my-0.5">
            <CertificateBadge tls={webhook.tls} />
          </p>
        )}
        {inTrouble && (
          <p className={clsx("text-xs whitespace-normal", webhook.health === "down" ? "text-danger" : "text-warning")}>
            {describeTrouble(webhook, { brief: true })}
          </p>
        )}
        <div className="mt-1 mb-0.5 flex items-center gap-3 text-xs sm:hidden">
          <LastResult stats={stats} />
          {stats.last_attempt_at && <SuccessRate webhook={webhook} />}
        </div>
      </Td>
      <Td hideBelow="xl">
        <div className="max-w-48">
          <EventPatterns patterns={webhook.events} limit={1} />
          {webhook.channels.length > 0 && (
            <p className="truncate text-xs text-muted">In {countOf(webhook.channels.length, "channel")}</p>
          )}
        </div>
      </Td>
      <Td>
        <WebhookStatus webhook={webhook} />
      </Td>
      <Td hideBelow="sm">
        <LastResult stats={stats} />
      </Td>
      <Td hideBelow="sm" align="right">
        <SuccessRate webhook={webhook} />
      </Td>
      <Td hideBelow="md">
        <Sparkline stats={stats} />
      </Td>
    </Tr>
  );
}

export function WebhookTable({ webhooks }: { webhooks: Webhook[] }): ReactNode {
  const head = (
    <>
      <Th>Webhook</Th>
      <Th hideBelow="xl">Events</Th>
      <Th>Health</Th>
      <Th hideBelow="sm">Last result</Th>
      <Th hideBelow="sm" align="right">
        Success rate
      </Th>
      <Th hideBelow="md">Last 24 hours</Th>
    </>
  );
  return (
    <Table label="Webhooks" head={head}>
      {webhooks.map((webhook) => (
        <WebhookRow key={webhook.id} webhook={webhook} />
      ))}
    </Table>
  );
}
