import { timeOfId } from "@/db/ids";
import type { Stores } from "@/db/stores";
import type { EventFilter, SearchWindow } from "@/db/stores/events";
import type { Sized } from "@/db/stores/store";
import { type Page, type Preview, type Searched, toTimestamp } from "@/lib/contracts/fields";
import { parseRawBody } from "@/lib/delivery/publish/raw-body";
import { excerptFinder, type TextPattern, textPattern } from "@/lib/json/text-search";
import type { Context } from "../context";
import { encodeCursor } from "../paging";
import { scan } from "../reach";

// No index has the events' content, since it would cost every publish. A search reads the events, newest first.

const MEGABYTE = 1024 * 1024;
/** A step is one scan. Other reads of the workspace run between steps. */
const STEP = { events: 4_000, bytes: 6 * MEGABYTE };
const REQUEST = { events: 100_000, bytes: 160 * MEGABYTE };
/** A request that has found something ends sooner, so that its matches can be shown. */
const REQUEST_WITH_MATCHES = { events: 20_000, matchedBytes: 4 * MEGABYTE };
/** In the worst case the work grows with the text's length, so a text longer than this gets smaller steps. */
const CHEAP_LENGTH = 40;
const EXCERPTS_AT_ONCE = 25;

/** What is listed: events, or their deliveries. A position is the id before which the list goes on. */
interface Listing<Row> {
  /** The end of the events' ids from a position on. */
  eventsBefore(position: string): string;
  /** The position after all rows of an event. */
  positionAfter(eventId: string): string;
  eventIdOf(row: Row): string;
  positionOf(row: Row): string;
  select(
    stores: Stores,
    step: { window: SearchWindow; matched: Sized[]; before?: string; limit: number },
  ): Promise<Row[]>;
}

export interface Found<Row> extends Page<Row> {
  searched: Searched;
  /** By event. */
  matches: Map<string, Preview["match"]>;
}

/** Null searches no content, and leaves it to the listing to choose. */
export interface Search {
  text: string | null;
  limit: number;
  before?: string;
}

/** Surrounding spaces come from pasting. */
export function searchTextOf(q: string | undefined): string | undefined {
  return q?.trim() || undefined;
}

async function findMatches(
  context: Context,
  filter: EventFilter,
  ids: string[],
  pattern: TextPattern,
  withMetadata: boolean,
): Promise<Found<never>["matches"]> {
  const { turns } = context.services;
  const find = excerptFinder(pattern);
  const matches: Found<never>["matches"] = new Map();
  for (let start = 0; start < ids.length; start += EXCERPTS_AT_ONCE) {
    const events = await scan(context, filter, ({ events }) =>
      events.getMany(ids.slice(start, start + EXCERPTS_AT_ONCE)),
    );
    await turns.next(context.owner);
    for (const { id, data, metadata } of events) {
      const inData = await turns.inSlices(context.owner, find(data));
      const rawBody = inData ? undefined : parseRawBody(metadata);
      const other = rawBody ? JSON.stringify(rawBody.text) : metadata;
      const excerpt = inData ?? (withMetadata && other ? await turns.inSlices(context.owner, find(other)) : null);
      matches.set(id, excerpt && { in: inData || rawBody ? "data" : "metadata", ...excerpt });
    }
  }
  return matches;
}

/** One request's part of a search. Its page may be short while there is more to search. */
export async function searchEvents<Row>(
  context: Context,
  filter: EventFilter,
  { text, limit, before }: Search,
  listing: Listing<Row>,
): Promise<Found<Row>> {
  // Metadata is the product's own, and a portal link cannot read it.
  const withMetadata = context.actor.permissions.has("events:read");
  const wanted =
    text === null ? null : { pattern: textPattern(text, { inJson: true }), key: withMetadata ? text : undefined };
  const weight = Math.max((text?.length ?? 0) / CHEAP_LENGTH, 1);
  const rows: Row[] = [];
  const matchedBytes = new Map<string, number>();
  const done = { events: 0, bytes: 0, matchedBytes: 0, oldestId: "" };
  let position: string | null | undefined = before;

  const isEnough = (): boolean =>
    rows.length >= limit ||
    done.events >= (rows.length > 0 ? REQUEST_WITH_MATCHES : REQUEST).events ||
    done.bytes * weight >= REQUEST.bytes ||
    done.matchedBytes * weight >= REQUEST_WITH_MATCHES.matchedBytes;

  async function step(stores: Stores, before: string | undefined): Promise<string | null> {
    const part = { ...filter, before: before && listing.eventsBefore(before) };
    const most = { events: STEP.events, bytes: Math.ceil(STEP.bytes / weight) };
    const window = await stores.events.searchWindow(part, most);
    if (!window) return null;
    const matched = wanted ? await stores.events.searchWithin(part, window, wanted) : [];
    const room = limit - rows.length;
    const selected = await listing.select(stores, { window, matched, before, limit: room + 1 });
    const taken = selected.slice(0, room);
    const sizes = new Map(matched.map(({ id, bytes }) => [id, bytes]));
    for (const id of taken.map(listing.eventIdOf)) {
      const bytes = sizes.get(id);
      if (bytes === undefined || matchedBytes.has(id)) continue;
      matchedBytes.set(id, bytes);
      done.matchedBytes += bytes;
    }
    rows.push(...taken);
    done.events += window.events;
    done.bytes += window.bytes;
    done.oldestId = window.oldestId;
    if (selected.length > room) return listing.positionOf(taken.at(-1) as Row);
    const wasLast = window.events < most.events && window.bytes < most.bytes;
    return wasLast ? null : listing.positionAfter(window.oldestId);
  }

  do {
    const from: string | undefined = position;
    position = await scan(context, filter, (stores) => step(stores, from));
  } while (position !== null && !isEnough() && !context.signal.aborted);

  return {
    data: rows,
    next_cursor: position === null ? null : encodeCursor(position),
    searched: { events: done.events, back_to: done.oldestId ? toTimestamp(timeOfId(done.oldestId)) : null },
    matches: wanted
      ? await findMatches(context, filter, [...matchedBytes.keys()], wanted.pattern, withMetadata)
      : new Map(),
  };
}
