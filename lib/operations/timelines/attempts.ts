import { eventIdOf } from "@/db/ids";
import type { AttemptPlace } from "@/db/stores/feeds";
import type { PlacedAttempt } from "@/db/stores/timelines";
import type { ParsedInputOf } from "@/lib/contracts/operation";
import { type TimelineAttempt, timelineAttempts } from "@/lib/contracts/operations/unlisted";
import { notFound } from "@/lib/contracts/problem";
import { type Context, implement, type Implementation } from "../context";
import { presentAttemptSummary } from "../deliveries/present";
import { scan } from "../reach";
import { readStretch } from "../stretch";
import { filtersEvents, ofPassingEvents } from "./events";
import { timelineScope } from "./scope";

type Input = ParsedInputOf<typeof timelineAttempts>;
type Named = Omit<AttemptPlace, "loggedAt">;

/** A request has been logged this long after its start. */
const LOGGED_WITHIN_MS = 2 * 60_000;
/** Each may hold 32 KiB of its response. */
const ATTEMPTS_PER_PART = 50;

function positionOf({ loggedAt, id, number }: AttemptPlace): string {
  return `${loggedAt}.${id}.${number}`;
}

const POSITION = /^(\d{1,15})\.(\w+)\.(\d{1,9})$/;

function placeOf(position: string): AttemptPlace {
  const [, loggedAt, id = "", number] = POSITION.exec(position) ?? [];
  return { loggedAt: Number(loggedAt), id, number: Number(number) };
}

function passes(attempt: PlacedAttempt, { outcome, status_class: statusClass, since, until }: Input): boolean {
  return (
    (outcome === undefined || outcome === (attempt.errorCode === null ? "succeeded" : "failed")) &&
    (statusClass === undefined || statusClass === Math.floor((attempt.statusCode ?? 0) / 100)) &&
    attempt.startedAt >= (since ?? -Infinity) &&
    attempt.startedAt < (until ?? Infinity)
  );
}

/** In the order of the places. It leaves out those of deleted webhooks. */
async function readAttempts({ services }: Context, places: Named[], withBody: boolean): Promise<TimelineAttempt[]> {
  const { deliveries, timelines } = services.database.stores;
  const attempts = await timelines.attemptsAt(places);
  const logged = await deliveries.getMany([...new Set(places.map(({ id }) => id))]);
  const webhookIds = new Map(logged.map(({ delivery }) => [delivery.id, delivery.webhookId]));
  const targets = await services.registry.targets(webhookIds.values());
  return places.flatMap(({ id, number }) => {
    const attempt = attempts.find((one) => one.deliveryId === id && one.number === number);
    const webhook = targets.get(webhookIds.get(id) ?? "")?.webhook;
    if (!attempt || !webhook) return [];
    return {
      ...presentAttemptSummary(attempt),
      delivery_id: id,
      event_id: eventIdOf(id),
      webhook: { id: webhook.id, imported_id: webhook.importedId },
      url: attempt.requestUrl,
      response_body: withBody ? attempt.responseBody : undefined,
    };
  });
}

export const listAttemptTimeline: Implementation = implement(timelineAttempts, async (input, context) => {
  const { workspaceId, webhook, eventId } = await timelineScope(context, input);
  const { attempt, since, until, with_content: withBody } = input;
  if (attempt) {
    const { delivery_id: id, number } = attempt;
    const data = eventIdOf(id) === eventId ? await readAttempts(context, [{ id, number }], withBody) : [];
    if (data.length === 0) throw notFound("attempt", `${number} of ${id}`);
    return { data, start: null, end: null, has_more: false };
  }

  const period = {
    // Nothing from before the webhook existed is gone through, with room for clocks that differ.
    since: Math.max(since ?? 0, (webhook?.createdAt ?? 0) - LOGGED_WITHIN_MS),
    until: until === undefined ? undefined : until + LOGGED_WITHIN_MS,
  };
  const scope = { workspaceId, webhookId: webhook?.id, eventId, period };
  return readStretch<PlacedAttempt, TimelineAttempt>(input, {
    isFiltered: (input.outcome ?? input.status_class ?? until) !== undefined || filtersEvents(input),
    read: ({ before, ...page }) =>
      scan(context, scope, async (stores) => {
        const place = before === undefined ? undefined : placeOf(before);
        const { rows, searchedTo } = await stores.timelines.attempts({ ...scope, ...page, place });
        const passing = rows.filter((row) => passes(row, input));
        return {
          rows: await ofPassingEvents(stores, { ...input, workspaceId }, passing, (row) => eventIdOf(row.id)),
          next: searchedTo && positionOf(searchedTo),
        };
      }),
    positions: POSITION,
    positionOf,
    present: (rows) =>
      context.listInParts(Math.ceil(rows.length / ATTEMPTS_PER_PART), (part) =>
        readAttempts(context, rows.slice(part * ATTEMPTS_PER_PART, (part + 1) * ATTEMPTS_PER_PART), withBody),
      ),
  });
});
