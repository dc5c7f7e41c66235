import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { isBuiltInType, mayBeOwnType, typeKeyOf } from "@/lib/contracts/event-patterns";
import { describeBytes, LIMITS } from "@/lib/contracts/limits";
import { eventsPublish, type NewEvent } from "@/lib/contracts/operations/events";
import { invalidField, isProblem } from "@/lib/contracts/problem";
import { parseInput } from "@/lib/contracts/validation";
import { decodeJsonBytes, isJsonError, parseJson } from "@/lib/json";
import { UsageError } from "./failure";
import { type BadRecord, readRecords, unwrap } from "./json-records";
import type { Pairs } from "./option-values";
import { countOf } from "./terminal";

/** The whole input is checked before anything is sent, so it is held in memory. */
const MOST_INPUT_BYTES = 256 * 1024 * 1024;
const BAD_LINES_SHOWN = 10;

export interface EventOptions {
  /** With it, a record is an event's data. Without it, a whole event. */
  type?: string;
  workspace?: string;
  metadata?: Pairs;
  channels?: string[];
  encoding?: string;
}

export interface ReadEvent {
  event: NewEvent;
  line: number;
}

export function sourceName(file: string): string {
  return file === "-" ? "standard input" : file;
}

async function readText(file: string, encoding: string | undefined): Promise<string> {
  try {
    const bytes = await (file === "-" ? buffer(process.stdin) : readFile(file));
    if (bytes.length <= MOST_INPUT_BYTES) return decodeJsonBytes(bytes, encoding);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const advice = isJsonError(error) && !encoding ? " For an old Windows file, add --encoding windows-1252." : "";
    const reason = { ENOENT: "There is no such file.", EISDIR: "It is a folder." }[code ?? ""] ?? message;
    throw new UsageError(`${sourceName(file)} cannot be read. ${reason}${advice}`);
  }
  throw new UsageError(`${sourceName(file)} is over ${describeBytes(MOST_INPUT_BYTES)}. Split it into smaller files.`);
}

function fieldsOf(text: string, { type }: EventOptions): Record<string, unknown> {
  const maxDepth = LIMITS.eventDepth;
  if (type !== undefined) return { type, data: parseJson(text, { rawAt: [[]], maxDepth }) };
  const fields = parseJson(text, { rawAt: eventsPublish.rawInput, maxDepth });
  if (typeof fields === "object" && fields !== null && ("type" in fields || "data" in fields)) return { ...fields };
  throw invalidField("", 'An event looks like {"type": "order.paid", "data": {…}}. For data alone, give --type.');
}

/** Refuses what the server would refuse whatever its state, so that a file is not published in part for it. */
function eventOf(text: string, options: EventOptions): NewEvent {
  const event = parseInput(eventsPublish.input, fieldsOf(text, options));
  event.workspace ??= options.workspace;
  event.channels ??= options.channels;
  if (options.metadata) event.metadata = { ...options.metadata, ...event.metadata };
  const typeKey = typeKeyOf(event.type);
  if (isBuiltInType(typeKey) && !mayBeOwnType(typeKey))
    throw invalidField("type", `${event.type} is raised by Hookline itself.`);
  const bytes = Buffer.byteLength(event.data.text + (event.metadata ? JSON.stringify(event.metadata) : ""));
  if (bytes <= LIMITS.eventBytes) return event;
  throw invalidField("data", `Is over the limit of ${describeBytes(LIMITS.eventBytes)} for one event.`);
}

function refusal(file: string, bad: BadRecord[]): UsageError {
  const first = bad.sort((left, right) => left.line - right.line).slice(0, BAD_LINES_SHOWN);
  const more = bad.length > first.length ? `And ${countOf(bad.length - first.length, "more line")}. ` : "";
  const lines = first.map(({ line, message }) => `${sourceName(file)}, line ${line}: ${message}`);
  return new UsageError(...lines, `${more}Nothing was sent.`);
}

/** Reads one JSON value, an array of them or JSON Lines. `-` is standard input. */
export async function readEvents(file: string, options: EventOptions): Promise<ReadEvent[]> {
  const { records, bad } = readRecords(await readText(file, options.encoding));
  const asBatchBody = options.type === undefined;
  // Where records are data, each line of JSON Lines is one payload even if it is an array.
  const mayBeWrapped = asBatchBody || (records.length === 1 && !/\.(?:jsonl|ndjson)$/i.test(file));
  const events: ReadEvent[] = [];
  for (const { text, line } of mayBeWrapped ? records.flatMap((record) => unwrap(record, { asBatchBody })) : records) {
    try {
      events.push({ event: eventOf(text, options), line });
    } catch (error) {
      if (!isProblem(error) && !isJsonError(error)) throw error;
      bad.push({ line, message: error.message.replace(/ at line \d+, column \d+/, "") });
    }
  }
  if (bad.length > 0) throw refusal(file, bad);
  if (events.length === 0) throw new UsageError(`There is no event in ${sourceName(file)}. Nothing was sent.`);
  return events;
}
