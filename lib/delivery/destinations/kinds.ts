import type { WebhookRow } from "@/db/stores/webhooks";
import { invalidField } from "@/lib/contracts/problem";
import type { Credentials } from "../registry/credentials";
import type { VersionedFormat } from "../registry/format-version";
import { maskValues, type Target } from "../registry/target";
import type { Configured, DestinationColumns, DestinationEdit, DestinationKind } from "./destination";
import { httpKind } from "./http/kind";
import { inboxKind } from "./inbox/kind";
import { pullKind } from "./pull/kind";

/** The first that claims a webhook has it. */
export const KINDS: readonly DestinationKind[] = [inboxKind, pullKind, httpKind];

const NO_COLUMNS: DestinationColumns = { inboxStatus: null, pullTokenHash: null, certificateExpiresAt: null };

function kindOf(webhook: WebhookRow): DestinationKind {
  return KINDS.find((kind) => kind.isKindOf(webhook)) ?? httpKind;
}

export function targetOf(webhook: WebhookRow, credentials: Credentials, format: VersionedFormat): Target {
  const { definition, ownedHeaders } = format;
  const destination = kindOf(webhook).open(webhook, credentials, format);
  const headers = Object.fromEntries(
    Object.entries(credentials.headers).filter(([name]) => !ownedHeaders.has(name.toLowerCase())),
  );
  return {
    webhook,
    credentials,
    format,
    destination,
    shownUrl: destination.shownUrl,
    headers,
    maskedHeaders: { ...maskValues(headers), ...destination.maskedHeaders },
    signer: format.signer(credentials.secret),
    previousSigner: credentials.previousSecret === null ? null : format.signer(credentials.previousSecret),
    retrySchedule: webhook.retrySchedule ?? definition.retry_schedule,
    timeoutSeconds: webhook.timeoutSeconds ?? definition.timeout_seconds,
  };
}

function kindAfter({ input, before }: DestinationEdit): DestinationKind {
  const present = before ? kindOf(before.webhook) : undefined;
  const [asked = present, other] = KINDS.filter(({ field }) => input[field]);
  if (!asked) throw invalidField("url", "Is required.");
  if (other) throw invalidField(other.field, `A webhook has one destination. Give ${asked.field} or ${other.field}.`);
  if (present?.whyFixed && asked !== present) throw invalidField(asked.field, present.whyFixed);
  return asked;
}

/** What a creation or an update makes of a webhook's destination. */
export function configureDestination(edit: DestinationEdit): Configured & { columns: DestinationColumns } {
  const kind = kindAfter(edit);
  const misplaced = kind === httpKind ? undefined : (["auth", "tls"] as const).find((field) => edit.input[field]);
  if (misplaced) throw invalidField(misplaced, "Only a webhook with a URL can have this.");
  const configured = kind.configure(edit);
  return { ...configured, columns: { ...NO_COLUMNS, ...configured.columns } };
}
