"use client";

import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { useApiQuery } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { OutboxWarning } from "@/components/overview/outbox";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { countOf } from "@/components/ui/quantities";
import { CertificateWarning } from "@/components/webhooks/certificate-expiry";
import { describeBacklog, describeTrouble, onlyCertificateExpires } from "@/components/webhooks/trouble";
import { webhookName } from "@/components/webhooks/webhook-name";

/** The statistics list at most this many webhooks that need attention. */
const LISTED_AT_MOST = 20;

/** The banner stands on most pages, where a long URL would push the content down. */
function shortened(name: string): string {
  return name.replace(/^(.{60}).{2,}$/su, "$1…");
}

function TroubledWebhooks(): ReactNode {
  const { surface, workspace, showsAll, session, href } = useScope();
  const stats = useApiQuery("stats_get", { workspace, period: "1h" }, { refetchInterval: 15_000 }).data;
  const [first, second] = stats?.needs_attention ?? [];
  if (!stats || !first) return null;

  const { down } = stats.webhooks;
  const listed = stats.needs_attention.length;
  const single = down === 1 || !second;
  const name = `${shortened(webhookName(first))}${showsAll ? ` (${shortened(first.workspace_name)})` : ""}`;
  const forCertificate = onlyCertificateExpires(first);
  const problem = forCertificate ? "needs a new certificate" : "is failing";
  const state = !first.active ? "was disabled" : down > 0 ? "is down" : problem;
  const several =
    down > 0
      ? `${countOf(down, "webhook")} are down`
      : `${listed < LISTED_AT_MOST ? "" : "At least "}${listed} webhooks need attention`;
  const address = single
    ? href(`/settings/webhooks/${first.id}`, { workspace: first.workspace })
    : href(surface === "dashboard" ? "/" : "/settings/webhooks");
  const action = (
    <ButtonLink size="sm" href={address}>
      Review
    </ButtonLink>
  );
  return (
    <Callout tone={down > 0 ? "danger" : "warning"} className="mb-5" actions={action}>
      <span className="font-medium">{single ? `${name} ${state}` : several}.</span>{" "}
      {single && forCertificate && (
        <>
          <CertificateWarning tls={first.tls} />.{" "}
        </>
      )}
      {single ? describeTrouble(first) : describeBacklog({ pending: stats.backlog.count, failed: 0 })}{" "}
      {surface === "dashboard" && !session.installation.mail_enabled && "Mail is off, so no notification is sent."}
    </Callout>
  );
}

/** These pages show the same trouble in more detail. */
const DETAILED = /^\/(?:portal)?$|^\/(?:settings|portal)\/webhooks/;

export function Warnings(): ReactNode {
  const path = usePathname();
  return (
    <>
      {path !== "/" && <OutboxWarning />}
      {!DETAILED.test(path) && <TroubledWebhooks />}
    </>
  );
}
