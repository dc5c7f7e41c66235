import { type Command, InvalidArgumentError, Option } from "commander";
import type { OperationInput } from "@/lib/client";
import { jsonValue, listValue, namesIn, numberValue, type Pairs, pairValue } from "./option-values";

type Fields = Omit<OperationInput<"webhooks_update">, "id">;

export interface WebhookOptions {
  url?: string;
  events?: string;
  channels?: string;
  description?: string;
  uid?: string;
  metadata?: Pairs;
  format?: string;
  header?: Pairs;
  filter?: string;
  retrySchedule?: string;
  timeout?: string;
  rateLimit?: string;
  ordered?: boolean;
  catchUp?: boolean;
  enable?: boolean;
  disable?: boolean;
}

/** Checks an option now, so that Commander names it, and keeps its text: a parser cannot give null. */
function checkedBy(read: (text: string) => unknown): (text: string) => string {
  return (text) => {
    read(text);
    return text;
  };
}

function unless<Value>(word: string, read: (text: string) => Value): (text: string) => Value | null {
  return (text) => (text.trim().toLowerCase() === word ? null : read(text));
}

function waitsValue(text: string): number[] {
  if (text.trim().toLowerCase() === "none") return [];
  if (!/\d/.test(text)) throw new InvalidArgumentError("Write seconds, such as 5,60,600, or none.");
  return text
    .split(",")
    .filter((wait) => wait.trim())
    .map(numberValue);
}

const readFilter = unless("none", (text) => JSON.parse(jsonValue(text).text) as Fields["filter"]);
const readChannels = (text: string): string[] => unless("none", namesIn)(text) ?? [];
const readUid = unless("none", (text) => text);
const readSchedule = unless("default", waitsValue);
const readTimeout = unless("default", numberValue);
const readRateLimit = unless("none", numberValue);

export function withWebhookOptions(command: Command): Command {
  return command
    .option("--url <url>", "where the requests go")
    .option("--events <types>", "comma-separated names, prefixes such as order.*, or *", listValue)
    .option("--channels <names>", "only events with one of these, comma-separated, or none", listValue)
    .option("--description <text>", "a note for people")
    .option("--uid <uid>", "your own id for it, or none")
    .option("--metadata <name=value>", "for your own use; repeat for more", pairValue("=", "team=blue"))
    .option("--format <name>", "how requests look and are signed")
    .option("--header <header>", "sent with every attempt; repeat for more", pairValue(":", '"X-Team: blue"'))
    .option("--filter <json>", 'such as {"data.branch":"main"}, or none', checkedBy(readFilter))
    .option("--retry-schedule <seconds>", "such as 5,60,600, or none, or default", checkedBy(readSchedule))
    .option("--timeout <seconds>", "for one attempt, or default", checkedBy(readTimeout))
    .option("--rate-limit <requests>", "per second, or none", checkedBy(readRateLimit))
    .option("--ordered", "one delivery at a time, in publish order")
    .option("--no-ordered", "let deliveries overlap")
    .option("--catch-up", "send the waiting retries at once when it succeeds again after being down")
    .option("--no-catch-up", "keep every retry to its schedule")
    .addOption(new Option("--enable", "make deliveries").conflicts("disable"))
    .option("--disable", "make no deliveries");
}

/** A field whose option was not given is undefined, and is not sent. */
export function webhookFieldsOf(options: WebhookOptions): Fields {
  const given = <Value>(text: string | undefined, read: (text: string) => Value): Value | undefined =>
    text === undefined ? undefined : read(text);
  return {
    url: options.url,
    events: options.events,
    channels: given(options.channels, readChannels),
    description: options.description,
    uid: given(options.uid, readUid),
    metadata: options.metadata,
    format: options.format,
    headers: options.header,
    filter: given(options.filter, readFilter),
    retry_schedule: given(options.retrySchedule, readSchedule),
    timeout_seconds: given(options.timeout, readTimeout),
    rate_limit: given(options.rateLimit, readRateLimit),
    ordered: options.ordered,
    catch_up: options.catchUp,
    active: options.disable ? false : options.enable,
  };
}
