import { deliveryIdRange, eventIdOf, idIn } from "@/db/ids";
import type { DeliveryQuery, LoggedDelivery } from "@/db/stores/deliveries";
import { typeKeyOf } from "@/lib/contracts/event-patterns";
import type { OutputOf, ParsedInputOf } from "@/lib/contracts/operation";
import {
  type Attempt,
  deliveriesGet,
  deliveriesList,
  type Delivery,
  type ListedDelivery,
  webhooksDeliveries,
} from "@/lib/contracts/operations/deliveries";
import { notFound, Problem } from "@/lib/contracts/problem";
import { messageOf } from "@/lib/delivery/courier";
import { uuidIn } from "@/lib/formats/uuid";
import { type Context, implement, type Implementation } from "../context";
import { eventNamedBy } from "../events/read";
import { type Found, type Search, searchEvents, searchTextOf } from "../events/search";
import { decodeCursor, isAscending, readPage } from "../paging";
import { canReach, scan, scopeOrAll, workspaceNameOf } from "../reach";
import { presentAttempt, presentDeliveries } from "./present";

type Filter = Omit<DeliveryQuery, "limit" | "before">;

/** All automatic attempts fit in one part. Manual ones have no limit. */
const ATTEMPTS_PER_PART = 32;

/** Those of the ids that exist and are within the caller's reach. */
export async function findDeliveries(context: Context, ids: readonly string[]): Promise<Delivery[]> {
  const rows = await context.services.database.stores.deliveries.getMany(ids);
  const reachable = rows.filter((row) => canReach(context, row.delivery.workspaceId));
  return presentDeliveries(context.services, reachable);
}

function searchDeliveries(
  context: Context,
  filter: Filter,
  search: Search,
  uuid: string | undefined,
): Promise<Found<LoggedDelivery>> {
  const { workspaceId, typeKey, since, until, eventId } = filter;
  return searchEvents<LoggedDelivery>(context, { workspaceId, typeKey, since, until, id: eventId }, search, {
    // A position within an event's deliveries goes on with that event.
    eventsBefore: (position) => `evt_${position.slice(4)}`,
    positionAfter: (eventId) => deliveryIdRange(eventId)[0],
    eventIdOf: (row) => eventIdOf(row.delivery.id),
    positionOf: (row) => row.delivery.id,
    async select({ deliveries }, { window, matched, before, limit }) {
      if (matched.length === 0 && uuid === undefined) return [];
      const among = { oldestEventId: window.oldestId, eventIds: matched.map((event) => event.id), uuid };
      return deliveries.list({ ...filter, among, before, limit });
    },
  });
}

/** A uuid is a hash of the delivery's id, so this looks only as far back as one request of a search does. */
export async function findByUuid(context: Context, text: string): Promise<Delivery[]> {
  const uuid = uuidIn(text);
  if (uuid === undefined) return [];
  const found = await searchDeliveries(
    context,
    { workspaceId: context.actor.workspaceId },
    { text: null, limit: 1 },
    uuid,
  );
  return presentDeliveries(context.services, found.data);
}

async function withPreviews(
  context: Context,
  filter: Filter,
  rows: LoggedDelivery[],
  matches?: Found<never>["matches"],
): Promise<ListedDelivery[]> {
  const deliveries = await presentDeliveries(context.services, rows);
  if (deliveries.length === 0) return [];
  const previews = await scan(context, filter, ({ events }) =>
    events.previewsOf(deliveries.map((one) => one.event_id)),
  );
  const listed: ListedDelivery[] = [];
  for (const delivery of deliveries) {
    listed.push({
      ...delivery,
      workspace_name: await workspaceNameOf(context.services, delivery.workspace),
      preview: previews.get(delivery.event_id) ?? "",
      match: matches?.get(delivery.event_id) ?? null,
    });
  }
  return listed;
}

async function list(
  input: ParsedInputOf<typeof deliveriesList>,
  context: Context,
): Promise<OutputOf<typeof deliveriesList>> {
  const { status, since, until, limit, cursor } = input;
  const text = searchTextOf(input.q);
  const named = text && (await eventNamedBy(context, text));
  const typeKey = input.event_type && typeKeyOf(input.event_type);
  const filter: Filter = {
    ...(await scopeOrAll(context, input)),
    status,
    since,
    until,
    ascending: isAscending(input),
    typeKey,
    eventId: input.event_id ?? named,
  };

  if (text !== undefined && (named === undefined || named !== filter.eventId)) {
    const search = { text, limit, before: cursor ? decodeCursor(cursor) : undefined };
    const { data, matches, ...progress } = await searchDeliveries(context, filter, search, uuidIn(text));
    return { data: await withPreviews(context, filter, data, matches), ...progress };
  }
  const namedId = text && idIn(text);
  if (namedId?.startsWith("dlv_")) filter.id = namedId;
  const page = await readPage(input, {
    read: (page) => scan(context, filter, ({ deliveries }) => deliveries.list({ ...filter, ...page })),
    positionOf: (row) => row.delivery.id,
    present: (rows) => withPreviews(context, filter, rows),
  });
  return { ...page, searched: null };
}

/** By any id that its receiver can have seen. */
async function findByAnyId(context: Context, text: string): Promise<Delivery | undefined> {
  const id = idIn(text);
  if (id === undefined) return (await findByUuid(context, text))[0];
  if (!id.startsWith("evt_")) return (await findDeliveries(context, [id]))[0];
  const query = { workspaceId: context.actor.workspaceId, eventId: id, limit: 2 };
  const rows = await scan(context, query, ({ deliveries }) => deliveries.list(query));
  if (rows.length > 1) {
    throw new Problem(
      "conflict",
      `The event ${id} has several deliveries. List them with GET /deliveries?event_id=${id}.`,
    );
  }
  return (await presentDeliveries(context.services, rows))[0];
}

export const listDeliveries: Implementation = implement(deliveriesList, list);

export const listWebhookDeliveries: Implementation = implement(webhooksDeliveries, ({ id, ...input }, context) =>
  list({ ...input, webhook_id: id }, context),
);

export const getDelivery: Implementation = implement(deliveriesGet, async (input, context) => {
  const { database, registry } = context.services;
  const delivery = await findByAnyId(context, input.id);
  const event = delivery && (await database.stores.events.get(delivery.event_id));
  if (!delivery || !event) throw notFound("delivery", input.id);

  const { id } = delivery;
  const message = messageOf({ id, webhookId: delivery.webhook_id, workspaceId: delivery.workspace }, event);
  const bodies = new Map<string, { body: string; firstAttempt: number }>();
  const count = delivery.attempt_count;
  const isErased = event.erasedAt !== null;
  async function readPart(index: number): Promise<Attempt[]> {
    const before = index * ATTEMPTS_PER_PART;
    // An attempt that was logged after the delivery was read belongs to the next response.
    const last = Math.min(before + ATTEMPTS_PER_PART, count);
    const attempts: Attempt[] = [];
    for (const attempt of await database.stores.deliveries.attempts(id, before + 1, last)) {
      if (isErased) {
        attempts.push(presentAttempt(attempt, { body: "" }));
        continue;
      }
      let known = bodies.get(attempt.formatVersion);
      if (!known) {
        if (bodies.size > 0) await context.services.turns.next(context.owner);
        const body = (await registry.formatVersion(attempt.formatVersion)).body(message);
        bodies.set(attempt.formatVersion, (known = { body, firstAttempt: attempt.number }));
      }
      const isRepeat = input.bodies === "once" && known.firstAttempt !== attempt.number;
      attempts.push(
        presentAttempt(attempt, isRepeat ? { body: "", same_body_as: known.firstAttempt } : { body: known.body }),
      );
    }
    return attempts;
  }
  return { ...delivery, attempts: await context.listInParts(Math.ceil(count / ATTEMPTS_PER_PART), readPart) };
});
