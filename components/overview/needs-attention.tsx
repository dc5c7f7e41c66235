"use client";

import Link from "next/link";
import { type ReactNode, useState } from "react";
import { useApiQuery } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { ButtonLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { countOf, formatCount } from "@/components/ui/quantities";
import { RelativeTime } from "@/components/ui/relative-time";
import { CertificateBadge, CertificateWarning } from "@/components/webhooks/certificate-expiry";
import { describeTrouble, onlyCertificateExpires } from "@/components/webhooks/trouble";
import { webhookName } from "@/components/webhooks/webhook-name";
import { WebhookStatus } from "@/components/webhooks/webhook-status";
import type { Stats } from "@/lib/contracts/operations/overview";
import type { Webhook } from "@/lib/contracts/webhook";
import { type Verdict, VerdictHeading } from "./verdict-heading";

const SHOWN_AT_FIRST = 4;
const STATES = ["down", "degraded", "disabled", "healthy"] as const;

function verdictOf({ webhooks, needs_attention: troubled }: Stats): Verdict {
  const are = (count: number): string => countOf(count, "webhook is", "webhooks are");
  if (webhooks.down > 0) return ["danger", `${are(webhooks.down)} down`];
  const tone = troubled.every(onlyCertificateExpires) ? "warning" : "danger";
  if (troubled.length > 0) return [tone, `${countOf(troubled.length, "webhook needs", "webhooks need")} attention`];
  if (webhooks.degraded > 0) return ["warning", `${are(webhooks.degraded)} degraded`];
  return ["success", "No webhook is failing"];
}

function TroubledWebhook({ webhook }: { webhook: Webhook }): ReactNode {
  const { href, showsAll } = useScope();
  const { id, workspace, description, stats } = webhook;
  const forCertificate = onlyCertificateExpires(webhook);
  const page = href(`/settings/webhooks/${id}`, { workspace });
  const deliveries = href("/deliveries", {
    workspace,
    webhook_id: id,
    status: stats.pending > 0 ? "pending" : "failed",
  });
  const since = webhook.disabled_at ?? webhook.down_since ?? webhook.failing_since;
  const title = showsAll ? webhook.workspace_name : description;
  return (
    <li className="flex flex-wrap items-center gap-x-4 gap-y-2 px-4 py-2.5">
      <div className="min-w-0 flex-1 basis-full sm:basis-64">
        <div className="flex items-center gap-x-2 max-sm:flex-wrap">
          {forCertificate ? <CertificateBadge tls={webhook.tls} /> : <WebhookStatus webhook={webhook} />}
          {title && (
            <span title={showsAll ? workspace : undefined} className="max-w-2/3 shrink-0 truncate font-medium">
              {title}
            </span>
          )}
          <Link href={page} prefetch={false} className="link truncate font-mono text-xs leading-6">
            {webhookName(webhook)}
          </Link>
        </div>
        <p className="text-muted">
          {webhook.tls?.expires_soon && (
            <>
              <CertificateWarning tls={webhook.tls} />.{" "}
            </>
          )}
          {describeTrouble(webhook)}
        </p>
      </div>
      {since && !forCertificate && (
        <p className="text-xs text-muted max-sm:flex-1">
          {webhook.active ? "Began" : "Disabled"} <RelativeTime time={since} />
        </p>
      )}
      <ButtonLink size="sm" prefetch={false} href={forCertificate ? page : deliveries}>
        {forCertificate ? "View webhook" : "View deliveries"}
      </ButtonLink>
    </li>
  );
}

/** Whether anything is wrong right now, and with which webhooks, worst first. */
export function NeedsAttention({ stats }: { stats: Stats }): ReactNode {
  const { workspace, href } = useScope();
  const [expanded, setExpanded] = useState(false);
  const { needs_attention: worst, webhooks: counts } = stats;
  // Where there is room, the degraded ones follow.
  const hasRoom = counts.degraded > 0 && worst.length < SHOWN_AT_FIRST;
  const input = { workspace, health: "degraded", limit: SHOWN_AT_FIRST } as const;
  const degraded = useApiQuery("webhooks_list", input, { enabled: hasRoom, refetchInterval: 5_000 }).data?.data ?? [];
  const troubled = [...worst, ...degraded.filter(({ id }) => hasRoom && !worst.some((one) => one.id === id))];
  return (
    <Card flush role="region" aria-label="Health" className="divide-y">
      <VerdictHeading verdict={verdictOf(stats)}>
        <p className="flex flex-wrap gap-x-4 text-xs leading-6 tabular-nums">
          {STATES.filter((health) => counts[health] > 0).map((health) => (
            <Link key={health} href={href("/settings/webhooks", { health })} prefetch={false} className="link">
              {`${formatCount(counts[health])} ${health}`}
            </Link>
          ))}
        </p>
      </VerdictHeading>
      {troubled.length > 0 && (
        <ul className="divide-y">
          {troubled.slice(0, expanded ? undefined : SHOWN_AT_FIRST).map((webhook) => (
            <TroubledWebhook key={webhook.id} webhook={webhook} />
          ))}
        </ul>
      )}
      {troubled.length > SHOWN_AT_FIRST && (
        <button
          type="button"
          aria-expanded={expanded}
          onClick={() => setExpanded(!expanded)}
          className="h-8 w-full text-xs font-medium text-muted -outline-offset-2 hover:bg-subtle hover:text-ink"
        >
          {expanded ? "Show fewer" : `Show ${troubled.length - SHOWN_AT_FIRST} more`}
        </button>
      )}
    </Card>
  );
}
