import type { Alert } from "@/db/stores/mail";
import type { Counts } from "@/db/stores/tally";
import type { WebhookRow } from "@/db/stores/webhooks";
import type { Target } from "../registry/target";

export interface AlertMail {
  subject: string;
  /** Plain text only, so nothing that a user or a receiver wrote can become markup. */
  text: string;
}

interface AlertFacts {
  target: Target;
  workspaceName: string;
  /** At least one, and at most one of each kind. */
  alerts: readonly Alert[];
  /** The webhook's deliveries now. */
  counts: Pick<Counts, "pending" | "undelivered">;
  /** Of its present outage. */
  downSince: number | null;
  publicUrl: string;
}

/** Keeps other people's text on its own line, where it cannot pass for ours. */
function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, " ").trim();
}

function deliveries(count: number): string {
  return count === 1 ? "1 delivery" : `${count.toLocaleString("en")} deliveries`;
}

function describeDisabling({ disabledReason }: WebhookRow): string {
  if (disabledReason === null) return "Hookline disabled this webhook. It has since been enabled again.";
  const why = {
    gone: " because its receiver responded that the URL is gone",
    failing: " because it kept failing without a single success",
    manual: "",
  }[disabledReason];
  return `Hookline disabled this webhook${why}. It gets no events until it is enabled again.`;
}

function describeOutage(kind: Alert["kind"], { target, counts, downSince }: AlertFacts): string {
  if (kind === "recovered") {
    const left =
      counts.undelivered > 0 ? `Still undelivered: ${deliveries(counts.undelivered)}.` : "Nothing is undelivered.";
    return `This webhook was down, and is succeeding again. ${left}`;
  }
  const since = downSince === null ? "" : ` since ${new Date(downSince).toUTCString()}`;
  const waiting = counts.pending > 0 ? ` Waiting to be sent or retried: ${deliveries(counts.pending)}.` : "";
  const finding = target.destination.kind.isPushed
    ? `every attempt${since} has failed`
    : `nothing was acknowledged${since}`;
  return `This webhook is down: ${finding}.${waiting}`;
}

function describeExpiry({ credentials }: Target): string {
  const client = credentials.tls?.client;
  if (!client) return "The client certificate of this webhook was about to expire, and has since been removed.";
  const until = new Date(client.expiresAt).toUTCString();
  return `The client certificate of this webhook is valid until ${until}. A receiver will refuse it after that.`;
}

export function composeAlertMail(alertFacts: AlertFacts): AlertMail {
  const { target, workspaceName, alerts, publicUrl } = alertFacts;
  const { webhook, destination } = target;
  const disabled = alerts.some((alert) => alert.kind === "disabled");
  const gaveUp = alerts.find((alert) => alert.kind === "gave_up")?.unsent ?? 0;
  const newestFirst = alerts.toSorted((one, other) => other.raisedAt - one.raisedAt);
  const latest = newestFirst[0] as Alert;
  const outage = newestFirst.find(({ kind }) => kind === "down" || kind === "recovered")?.kind;
  const expiring = alerts.some((alert) => alert.kind === "certificate");
  const onlyExpiring = expiring && alerts.length === 1;
  const receiver = destination.name;
  const link = (path: string, query: Record<string, string> = {}): string =>
    `${publicUrl}${path}?${new URLSearchParams({ workspace: webhook.workspaceId, ...query }).toString()}`;

  const facts = Object.entries({
    Webhook: target.shownUrl,
    Description: webhook.description,
    Workspace: workspaceName,
    Certificate: (expiring && target.credentials.tls?.client?.subject) || "",
    "Last error": latest.reason,
    "Time of this alert": new Date(latest.raisedAt).toUTCString(),
  }).filter(([, value]) => value !== "");
  const recovery =
    `${outage === "recovered" ? "Open the webhook to" : "Once the receiver works,"} ` +
    `${webhook.disabledReason === null ? "" : "enable the webhook and "}recover what it missed`;
  const paragraphs = [
    disabled && describeDisabling(webhook),
    outage && describeOutage(outage, alertFacts),
    gaveUp > 0 && `Hookline gave up on ${deliveries(gaveUp)} to this webhook. No more retries will follow.`,
    expiring && describeExpiry(target),
    facts.map(([name, value]) => `${name}: ${oneLine(value)}`).join("\n"),
    latest.deliveryId &&
      `See the last failed attempt in the log:\n${link("/deliveries", { delivery: latest.deliveryId })}`,
    `${onlyExpiring ? "Edit the webhook to give it a new certificate" : recovery}:\n${link(`/settings/webhooks/${webhook.id}`)}`,
    gaveUp > 0 && "Failed deliveries of one webhook are reported at most once an hour.",
  ];
  const state = disabled ? "was disabled" : outage && (outage === "down" ? "is down" : "has recovered");
  const trouble = state ? `The webhook to ${receiver} ${state}` : `${deliveries(gaveUp)} to ${receiver} failed`;
  return {
    subject: onlyExpiring ? `The client certificate of the webhook to ${receiver} expires soon` : trouble,
    text: `${paragraphs.filter(Boolean).join("\n\n")}\n`,
  };
}
