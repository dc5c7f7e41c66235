import { randomBytes } from "node:crypto";
import type { Command } from "commander";
import type { Hookline, PublishedEvent, RawJson } from "@/lib/client";
import { addErase } from "./erase";
import { type EventOptions, readEvents, sourceName } from "./event-input";
import { UsageError } from "./failure";
import { jsonValue, namesIn, pairValue } from "./option-values";
import { publishInBatches } from "./publish-batches";
import { clientFor, remote, type RemoteOptions, withExamples } from "./remote";
import { countOf, print, printJson } from "./terminal";

interface PublishOptions extends EventOptions, RemoteOptions {
  data?: RawJson;
  file?: string;
  uid?: string;
  idempotencyKey?: string;
}

/** Enough to outlast a 429 or a short break in the middle of a long file. */
const RETRIES = 4;

function printSummary(events: PublishedEvent[]): void {
  const matched = events.reduce((sum, event) => sum + event.delivery_count, 0);
  const [only] = events;
  const what = only && events.length === 1 ? `${only.type} as ${only.id}` : countOf(events.length, "event");
  print(`Published ${what}, with ${countOf(matched, "delivery", "deliveries")}.`);
}

async function publishOne(hookline: Hookline, options: PublishOptions): Promise<void> {
  const { type, data, workspace, metadata, channels, uid, idempotencyKey } = options;
  if (type === undefined) throw new UsageError("--data needs --type, such as --type order.paid.");
  const event = await hookline.events.publish({
    type,
    data,
    workspace,
    metadata,
    channels,
    uid,
    idempotency_key: idempotencyKey,
  });
  if (options.json) printJson(event);
  else printSummary([event]);
}

async function publish(argument: string | undefined, options: PublishOptions): Promise<void> {
  const hookline = clientFor(options, RETRIES);
  if ([argument, options.file, options.data].filter((source) => source !== undefined).length > 1) {
    throw new UsageError("Give --data or one file, not both.");
  }
  if (options.data) return publishOne(hookline, options);

  if (options.uid !== undefined)
    throw new UsageError("--uid needs --data. In a file, each event has a uid of its own.");
  const file = argument ?? options.file;
  if (file === undefined && process.stdin.isTTY) {
    throw new UsageError("Give --type and --data, a file, or events on standard input. --help has examples.");
  }
  const runKey = options.idempotencyKey?.trim() || `run_${randomBytes(12).toString("hex")}`;
  const events = await readEvents(file ?? "-", options);
  const data = await publishInBatches(hookline, events, { source: sourceName(file ?? "-"), runKey });
  if (options.json) printJson({ data });
  else printSummary(data);
}

const EXAMPLES = [
  `hookline events publish --type order.paid --data '{"order":42}'`,
  "hookline events publish events.jsonl --idempotency-key import-march",
  "jq -c '.orders[]' export.json | hookline events publish --type order.paid",
];

export function addEventCommands(program: Command): void {
  const events = withExamples(program.command("events").description("Publish events, and erase their data"), EXAMPLES);
  const command = events
    .command("publish")
    .description("Publish one event from options, or many from a file or standard input")
    .argument("[file]", 'one JSON value, an array or JSON Lines, each like {"type": …, "data": …}; - is standard input')
    .option("--type <type>", "the event type; a file then holds only each event's data")
    .option("--data <json>", "the payload of one event", jsonValue)
    .option("--file <file>", "the same as the argument")
    .option("--workspace <id>", "for events that name none")
    .option("--metadata <name=value>", "added to every event; repeat for more", pairValue("=", "env=prod"))
    .option("--channels <names>", "comma-separated, for events that name none", namesIn)
    .option("--uid <uid>", "your own id for the event in --data")
    .option("--idempotency-key <key>", "makes it safe to run the same command again")
    .option("--encoding <name>", "of a file that is neither UTF-8 nor UTF-16, such as windows-1252");
  remote(command, EXAMPLES).action(publish);
  addErase(events);
}
