import type { OperationInput } from "@/lib/client";
import { MASK } from "@/lib/contracts/destination";
import { type Filter, type Webhook } from "@/lib/contracts/webhook";
import { jsonProblem } from "@/components/ui/json-problem";
import { formatSchedule, parseSchedule } from "../retry-schedule";
import { filledPairs, type Pair, pairsProblem } from "./pairs";
import {
  authOf,
  type SecurityField,
  securityProblems,
  type SecurityValues,
  securityValuesOf,
  tlsOf,
} from "./security-values";

export type Destination = "url" | "pull" | "inbox";

/** What the form holds. Named as in the API, so that a refusal finds its field. */
export interface WebhookValues extends SecurityValues {
  destination: Destination;
  url: string;
  events: string[];
  description: string;
  secret: string;
  active: boolean;
  format: string;
  headers: Pair[];
  channels: string;
  filter: string;
  retry_schedule: string;
  timeout_seconds: string;
  rate_limit: string;
  ordered: boolean;
  catch_up: boolean;
}

type FieldName = keyof WebhookValues | SecurityField;
type WebhookChanges = Omit<OperationInput<"webhooks_update">, "id">;

export const BLANK_VALUES: WebhookValues = {
  ...securityValuesOf(null),
  destination: "url",
  url: "",
  events: ["*"],
  description: "",
  secret: "",
  active: true,
  format: "",
  headers: [],
  channels: "",
  filter: "",
  retry_schedule: "",
  timeout_seconds: "",
  rate_limit: "",
  ordered: false,
  catch_up: true,
};

export function valuesOf(webhook: Webhook): WebhookValues {
  const inherited = webhook.from_format;
  const { url, auth, tls } = webhook;
  const destination = webhook.pull ? "pull" : webhook.inbox ? "inbox" : "url";
  return {
    ...securityValuesOf({ url, auth, tls }),
    destination,
    url: destination === "url" ? url : "",
    events: webhook.events,
    description: webhook.description,
    active: webhook.active,
    format: webhook.format,
    ordered: webhook.ordered,
    catch_up: webhook.catch_up,
    secret: "",
    headers: Object.keys(webhook.headers).map((name) => ({ name, value: "", stored: true })),
    channels: webhook.channels.join(", "),
    filter: webhook.filter ? JSON.stringify(webhook.filter, null, 2) : "",
    retry_schedule: inherited.includes("retry_schedule") ? "" : formatSchedule(webhook.retry_schedule),
    timeout_seconds: inherited.includes("timeout_seconds") ? "" : String(webhook.timeout_seconds),
    rate_limit: String(webhook.rate_limit ?? ""),
  };
}

function unlessBlank<Value>(text: string, read: (text: string) => Value): Value | null {
  return text.trim() === "" ? null : read(text);
}

/** What cannot be turned into a request at all. Every other rule is the server's. */
export function problemsOf(values: WebhookValues): [FieldName, string][] {
  const numberProblem = (text: string): string | false => !Number.isFinite(Number(text)) && "Must be a number.";
  const hasUrl = values.destination === "url";
  const problems: [FieldName, string | false | null | undefined][] = [
    ["url", hasUrl && values.url.trim() === "" && "Enter the URL that should receive the events."],
    ["events", values.events.length === 0 && "Choose at least one event type."],
    ...(hasUrl ? securityProblems(values) : []),
    ["headers", pairsProblem(values.headers, "header")],
    ["filter", unlessBlank(values.filter, jsonProblem)],
    [
      "retry_schedule",
      unlessBlank(values.retry_schedule, parseSchedule) === undefined && 'Write waits such as 5s, 5m, 2h, or "none".',
    ],
    ["timeout_seconds", numberProblem(values.timeout_seconds)],
    ["rate_limit", values.destination !== "pull" && numberProblem(values.rate_limit)],
  ];
  return problems.flatMap(([field, problem]) => (problem ? [[field, problem]] : []));
}

function fieldsOf(values: WebhookValues): WebhookChanges {
  const { events, description, active, ordered, catch_up } = values;
  return {
    events,
    description,
    active,
    ordered,
    catch_up,
    ...(values.destination === "url" && { url: values.url, auth: authOf(values), tls: tlsOf(values) }),
    format: values.format || undefined,
    headers: Object.fromEntries(filledPairs(values.headers).map(({ name, value }) => [name, value || MASK])),
    channels: values.channels.split(/[\s,]+/).filter(Boolean),
    filter: unlessBlank(values.filter, (text) => JSON.parse(text) as Filter),
    retry_schedule: unlessBlank(values.retry_schedule, parseSchedule),
    timeout_seconds: unlessBlank(values.timeout_seconds, Number),
    rate_limit: values.destination === "pull" ? undefined : unlessBlank(values.rate_limit, Number),
  };
}

export function creationOf(values: WebhookValues): OperationInput<"webhooks_create"> {
  const { destination } = values;
  return {
    ...fieldsOf(values),
    inbox: destination === "inbox" || undefined,
    pull: destination === "pull" || undefined,
    secret: values.secret.trim() || undefined,
  };
}

/** Only what was edited: a masked URL must not be saved, nor someone else's change undone. */
export function changesBetween(before: WebhookValues, after: WebhookValues): WebhookChanges {
  const old: Record<string, unknown> = fieldsOf(before);
  return Object.fromEntries(
    Object.entries(fieldsOf(after)).filter(([name, value]) => JSON.stringify(value) !== JSON.stringify(old[name])),
  );
}
