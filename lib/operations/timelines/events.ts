import type { Stores } from "@/db/stores";
import type { EventLabels } from "@/db/stores/timelines";
import { typeKeyOf } from "@/lib/contracts/event-patterns";
import { type TimelineEvent, timelineEvents, type TimelineQuery } from "@/lib/contracts/operations/unlisted";
import { parseChannels } from "@/lib/delivery/publish/event-rows";
import { rawJson } from "@/lib/json";
import { type Context, implement, type Implementation } from "../context";
import { presentEvent } from "../events/present";
import { readInParts } from "../paging";
import { scan, workspaceToRead } from "../reach";
import { inOrderOf, nextAfter, readStretch } from "../stretch";

type EventFilter = Pick<TimelineQuery, "types" | "channel">;

export function filtersEvents({ types, channel }: EventFilter): boolean {
  return (types ?? channel) !== undefined;
}

function passing(events: EventLabels[], { types, channel }: EventFilter): string[] {
  const typeKeys = types?.map(typeKeyOf);
  return events
    .filter(({ typeKey }) => typeKeys?.includes(typeKey) ?? true)
    .filter(({ channels }) => channel === undefined || parseChannels(channels).includes(channel))
    .map(({ id }) => id);
}

/** Those of the rows whose events have one of the types, and the channel. */
export async function ofPassingEvents<Row>(
  { timelines }: Stores,
  filter: EventFilter & { workspaceId: string },
  rows: Row[],
  eventIdOf: (row: Row) => string,
): Promise<Row[]> {
  if (!filtersEvents(filter) || rows.length === 0) return rows;
  const events = await timelines.labelsOf(filter.workspaceId, rows.map(eventIdOf), filter.channel !== undefined);
  const ids = new Set(passing(events, filter));
  return rows.filter((row) => ids.has(eventIdOf(row)));
}

/** In the order of the ids. It may be a lazy list. */
export async function readEvents(context: Context, ids: string[], withData: boolean): Promise<TimelineEvent[]> {
  if (ids.length === 0) return [];
  const { events, timelines } = context.services.database.stores;
  return readInParts(context, inOrderOf(ids, await timelines.sizesOf(ids)), async (some) => {
    const rows = withData ? await events.getMany(some) : await events.getHeads(some);
    return inOrderOf(some, rows).map((row) => {
      const { metadata: _metadata, ...event } = presentEvent(row);
      return "data" in row ? { ...event, data: rawJson(row.data as string) } : event;
    });
  });
}

export const listEventTimeline: Implementation = implement(timelineEvents, async (input, context) => {
  const { id: workspaceId } = await workspaceToRead(context, input.workspace);
  const { since, until, types, channel } = input;
  const filter = { since, until, typeKeys: types?.map(typeKeyOf), hasChannels: channel !== undefined };
  return readStretch<string, TimelineEvent>(input, {
    isFiltered: filter.hasChannels,
    async read(page) {
      const query = { ...filter, ...page };
      const events = await scan(context, { workspaceId }, ({ timelines }) => timelines.events(workspaceId, query));
      const ids = events.map(({ id }) => id);
      return { rows: passing(events, input), next: nextAfter(ids, page.limit) };
    },
    positions: /^evt_\w{22}$/,
    positionOf: (id) => id,
    present: (ids) => readEvents(context, ids, input.with_content),
  });
});
