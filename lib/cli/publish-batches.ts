import { ApiError, type Hookline, type PublishedEvent } from "@/lib/client";
import { LIMITS } from "@/lib/contracts/limits";
import { stringifyJson } from "@/lib/json";
import type { ReadEvent } from "./event-input";
import { countOf, tell } from "./terminal";

/** Well within the limit for a batch, so that one gets through a slow line before it times out. */
const BATCH_BYTES = LIMITS.batchBytes / 4;

export function inBatches(events: ReadEvent[]): ReadEvent[][] {
  const batches: ReadEvent[][] = [];
  let bytes = 0;
  for (const read of events) {
    const size = Buffer.byteLength(stringifyJson(read.event));
    const batch = batches.at(-1);
    const fits = batch && batch.length < LIMITS.batchEvents && bytes + size <= BATCH_BYTES;
    if (fits) batch.push(read);
    else batches.push([read]);
    bytes = fits ? bytes + size : size;
  }
  return batches;
}

/** The server names an event by its index in the batch, and the user knows it by its line. */
function namingLines(error: unknown, batch: ReadEvent[], source: string): unknown {
  if (!(error instanceof ApiError)) return error;
  const errors = error.errors.map(({ path, message }) => {
    const [, index, field] = /^events\.(\d+)\.?(.*)$/s.exec(path) ?? [];
    const line = batch[Number(index)]?.line;
    return line
      ? { path: `${source}, line ${line}`, message: field ? `${field}: ${message}` : message }
      : { path, message };
  });
  const [first] = errors;
  return first ? new ApiError({ ...error.problem, detail: `${first.path}: ${first.message}`, errors }, null) : error;
}

function showProgress(done: number, total: number): void {
  const text = `Published ${done.toLocaleString("en")} of ${countOf(total, "event")}`;
  if (process.stderr.isTTY) process.stderr.write(`\r${text}${done === total ? "\n" : ""}`);
  else tell(text);
}

/** Sends the batches in order. Each event's key comes from `runKey` and its place, so a second run adds only the rest. */
export async function publishInBatches(
  hookline: Hookline,
  events: ReadEvent[],
  { source, runKey }: { source: string; runKey: string },
): Promise<PublishedEvent[]> {
  events.forEach(({ event }, index) => (event.idempotency_key ??= `${runKey}:${index}`));
  const batches = inBatches(events);
  const published: PublishedEvent[] = [];
  if (batches.length > 1) tell(`If this stops, running it again with --idempotency-key ${runKey} adds only the rest.`);
  for (const batch of batches) {
    try {
      published.push(...(await hookline.events.publishBatch({ events: batch.map(({ event }) => event) })).data);
    } catch (error) {
      if (published.length > 0) {
        if (process.stderr.isTTY) tell("");
        tell(`The ${countOf(published.length, "event")} before line ${batch[0]?.line} are published.`);
      }
      throw namingLines(error, batch, source);
    }
    if (batches.length > 1) showProgress(published.length, events.length);
  }
  return published;
}
