import { eventIdOf, idIn } from "@/db/ids";
import type { EventFilter } from "@/db/stores/events";
import type { Sized } from "@/db/stores/store";
import { typeKeyOf } from "@/lib/contracts/event-patterns";
import { eventsGet, eventsList, type ListedEvent } from "@/lib/contracts/operations/events";
import { notFound } from "@/lib/contracts/problem";
import { parseRawBody } from "@/lib/delivery/publish/raw-body";
import { rawJson } from "@/lib/json";
import { type Context, implement, type Implementation } from "../context";
import { presentDeliveries } from "../deliveries/present";
import { decodeCursor, isAscending, readInParts, readLargePage } from "../paging";
import { eventNamed, findWorkspace, scan, scopeOrAll, workspaceNameOf, workspaceToRead } from "../reach";
import { presentEvent } from "./present";
import { type Found, searchEvents, searchTextOf } from "./search";

const NO_OUTCOMES: ListedEvent["outcomes"] = { succeeded: 0, failed: 0, pending: 0, retrying: 0 };

async function readRows(
  context: Context,
  filter: EventFilter,
  ids: string[],
  matches?: Found<Sized>["matches"],
): Promise<ListedEvent[]> {
  const { previews, outcomes } = await scan(context, filter, async ({ events, deliveries }) => ({
    previews: await events.previewsOf(ids),
    outcomes: await deliveries.outcomesOf(ids),
  }));
  const rows: ListedEvent[] = [];
  for (const event of await context.services.database.stores.events.getHeads(ids, filter)) {
    rows.push({
      ...presentEvent(event),
      workspace_name: await workspaceNameOf(context.services, event.workspaceId),
      preview: previews.get(event.id) ?? "",
      match: matches?.get(event.id) ?? null,
      outcomes: outcomes.get(event.id) ?? NO_OUTCOMES,
    });
  }
  return rows;
}

/** The id of the event that a search names by its id or by a delivery's, if the caller can reach that event. */
export async function eventNamedBy(context: Context, text: string): Promise<string | undefined> {
  const named = idIn(text);
  if (named === undefined || named.startsWith("wh_")) return undefined;
  const id = eventIdOf(named);
  const found = await context.services.database.stores.events.list({
    workspaceId: context.actor.workspaceId,
    id,
    limit: 1,
  });
  return found[0]?.id;
}

export const listEvents: Implementation = implement(eventsList, async (input, context) => {
  const text = searchTextOf(input.q);
  const filter: EventFilter = {
    workspaceId: (await scopeOrAll(context, input)).workspaceId,
    id: text && (await eventNamedBy(context, text)),
    ascending: isAscending(input),
    typeKey: input.type && typeKeyOf(input.type),
    idempotencyKey: input.idempotency_key,
    since: input.since,
    until: input.until,
  };
  if (text === undefined || filter.id !== undefined) {
    const page = await readLargePage(context, input, {
      list: (page) => scan(context, filter, ({ events }) => events.list({ ...filter, ...page })),
      read: (ids) => readRows(context, filter, ids),
    });
    return { ...page, searched: null };
  }

  const search = { text, limit: input.limit, before: input.cursor ? decodeCursor(input.cursor) : undefined };
  const { data, matches, ...progress } = await searchEvents<Sized>(context, filter, search, {
    eventsBefore: (position) => position,
    positionAfter: (eventId) => eventId,
    eventIdOf: (row) => row.id,
    positionOf: (row) => row.id,
    select: async (_stores, { matched, limit }) => matched.slice(0, limit),
  });
  return { data: await readInParts(context, data, (ids) => readRows(context, filter, ids, matches)), ...progress };
});

export const getEvent: Implementation = implement(eventsGet, async ({ id: name, workspace }, context) => {
  const { stores } = context.services.database;
  const id = workspace ? await eventNamed(context, (await workspaceToRead(context, workspace)).id, name) : name;
  const event = await stores.events.get(id);
  if (!event || !(await findWorkspace(context, event.workspaceId))) throw notFound("event", id);
  const rows = await context.services.scans.run(event.workspaceId, ({ deliveries }) => deliveries.ofEvent(id));
  const deliveries = await presentDeliveries(context.services, rows);
  const rawBody = parseRawBody(event.metadata)?.text ?? null;
  return { ...presentEvent(event), data: rawJson(event.data), raw_body: rawBody, deliveries };
});
