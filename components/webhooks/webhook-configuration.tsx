"use client";

import type { ReactNode } from "react";
import { useApiQuery } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { Button } from "@/components/ui/button";
import { Card, Section } from "@/components/ui/card";
import { CopyableId, CopyField } from "@/components/ui/copy-button";
import { Description, DescriptionList } from "@/components/ui/description-list";
import { countOf } from "@/components/ui/quantities";
import { RelativeTime } from "@/components/ui/relative-time";
import type { Webhook } from "@/lib/contracts/webhook";
import { EventPatterns } from "./events/event-patterns";
import { VerificationCode } from "./secret/verification-code";
import { SecurityConfiguration } from "./security-configuration";
import { SourceAddresses } from "./source-addresses";
import { formatSchedule } from "./retry-schedule";

function Code({ children }: { children: ReactNode }): ReactNode {
  return <code className="font-mono text-xs">{children}</code>;
}

function Settings({ webhook }: { webhook: Webhook }): ReactNode {
  const addresses = useScope().session.installation.source_addresses;
  const headers = Object.keys(webhook.headers);
  const formatRate = useApiQuery("formats_get", { name: webhook.format }).data?.rate_limit ?? null;
  const rate = webhook.rate_limit ?? formatRate;
  const fromFormat = <span className="text-muted">(from the format)</span>;
  const none = <span className="text-muted">None</span>;
  const origin = (field: Webhook["from_format"][number]): ReactNode =>
    webhook.from_format.includes(field) && fromFormat;
  return (
    <DescriptionList>
      {webhook.pull ? (
        <Description term="Destination">Deliveries wait until a consumer pulls them</Description>
      ) : (
        <Description term="URL">
          <Code>{webhook.url}</Code>
        </Description>
      )}
      <Description term="Events">
        <EventPatterns patterns={webhook.events} />
      </Description>
      {webhook.channels.length > 0 && (
        <Description term="Channels">
          <Code>{webhook.channels.join(", ")}</Code>
        </Description>
      )}
      <Description term="Filter">{webhook.filter ? <Code>{JSON.stringify(webhook.filter)}</Code> : none}</Description>
      <Description term="Format">
        <Code>{webhook.format}</Code>
      </Description>
      <Description term="Custom headers">{headers.length > 0 ? <Code>{headers.join(", ")}</Code> : none}</Description>
      <Description term="Retry schedule">
        {webhook.retry_schedule.length > 0 ? <Code>{formatSchedule(webhook.retry_schedule)}</Code> : none}{" "}
        {origin("retry_schedule")}
      </Description>
      <Description term={webhook.pull ? "Test timeout" : "Timeout"}>
        {countOf(webhook.timeout_seconds, "second")} {origin("timeout_seconds")}
      </Description>
      {!webhook.pull && (
        <Description term="Rate limit">
          {rate === null ? none : `${countOf(rate, "request")} per second`} {rate !== webhook.rate_limit && fromFormat}
        </Description>
      )}
      <Description term="Order">
        {webhook.ordered ? "One at a time, in publish order" : "Several at a time, in any order"}
      </Description>
      <Description term="After an outage">
        {webhook.catch_up ? "Waiting retries go out at once" : "Retries keep to their schedule"}
      </Description>
      {addresses.length > 0 && !webhook.pull && (
        <Description term="Sent from">
          <SourceAddresses addresses={addresses} />
        </Description>
      )}
      {webhook.uid && (
        <Description term="Uid">
          <CopyableId id={webhook.uid} />
        </Description>
      )}
      {webhook.imported_id && (
        <Description term="Imported id">
          <CopyableId id={webhook.imported_id} />
        </Description>
      )}
      {Object.keys(webhook.metadata).length > 0 && (
        <Description term="Metadata">
          <Code>{JSON.stringify(webhook.metadata)}</Code>
        </Description>
      )}
      <Description term="Added">
        <RelativeTime time={webhook.created_at} />
      </Description>
    </DescriptionList>
  );
}

export function WebhookConfiguration({ webhook, onRotate }: { webhook: Webhook; onRotate: () => void }): ReactNode {
  const { can, surface } = useScope();
  const afterwards =
    webhook.secret_readable && surface !== "portal"
      ? "This webhook was created through Svix’s API, where an admin key can read the secret."
      : "The secret cannot be shown again. If you have lost it, rotate it.";
  const about = webhook.public_key
    ? "Your receiver checks each request with this public key."
    : `Your receiver checks each request with the secret. ${afterwards}`;
  return (
    <div className="flex flex-col gap-8">
      <Card>
        <Settings webhook={webhook} />
      </Card>
      <SecurityConfiguration webhook={webhook} />
      <Section
        title="Signature"
        description={about}
        actions={can("webhooks_rotate_secret") && <Button onClick={onRotate}>Rotate secret</Button>}
      >
        {webhook.public_key && <CopyField label="Public key" value={webhook.public_key} />}
        <VerificationCode webhookId={webhook.id} maxHeight="max-h-128" />
      </Section>
    </div>
  );
}
