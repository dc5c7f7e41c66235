import { idBoundary } from "@/db/ids";
import type { AttemptPlace, FeedDelivery } from "@/db/stores/feeds";
import { typeKeyOf } from "@/lib/contracts/event-patterns";
import { deliveriesWatch, type DeliveryChange } from "@/lib/contracts/operations/listen";
import { type Context, implement, type Implementation } from "../context";
import { presentAttemptSummary } from "../deliveries/present";
import { findDeliveries } from "../deliveries/read";
import { scopeToRead } from "../reach";
import { longPoll } from "./long-poll";
import { advance, type Position, SCAN_ROWS } from "./position";

interface Watcher {
  attempts: Position;
  deliveries: Position;
}

/** Sorts as the store does. */
function keyOf({ finishedAt, id, number }: AttemptPlace): string {
  return `${String(Math.max(finishedAt, 0)).padStart(15, "0")} ${id} ${String(number).padStart(7, "0")}`;
}

function placeOf(key: string): AttemptPlace {
  const [finishedAt, id = "", number] = key.split(" ");
  return { finishedAt: Number(finishedAt), id, number: Number(number) };
}

function keyBefore(time: number): string {
  return keyOf({ finishedAt: time, id: "", number: 0 });
}

async function changesOf(
  context: Context,
  attempted: AttemptPlace[],
  created: FeedDelivery[],
): Promise<DeliveryChange[]> {
  if (attempted.length + created.length === 0) return [];
  const ids = [...attempted, ...created].map((row) => row.id);
  const deliveries = new Map((await findDeliveries(context, ids)).map((delivery) => [delivery.id, delivery]));
  const attempts = await context.services.database.stores.feeds.attemptsOf(ids);
  const changes: DeliveryChange[] = [];
  for (const { id, number } of attempted) {
    const delivery = deliveries.get(id);
    const attempt = attempts.find((row) => row.deliveryId === id && row.number === number);
    if (delivery && attempt) changes.push({ attempt: presentAttemptSummary(attempt), delivery });
  }
  for (const { id } of created) {
    const delivery = deliveries.get(id);
    // One that has had an attempt since it was found comes with that attempt.
    if (delivery?.attempt_count === 0) changes.push({ attempt: null, delivery });
  }
  return changes;
}

export const watchDeliveries: Implementation = implement(deliveriesWatch, async (input, context) => {
  const { feeds } = context.services.database.stores;
  const { workspaceId, webhookId } = await scopeToRead(context, input);
  const typeKey = input.event_type && typeKeyOf(input.event_type);
  const isWanted = (row: FeedDelivery): boolean =>
    row.workspaceId === workspaceId &&
    row.webhookId === (webhookId ?? row.webhookId) &&
    row.typeKey === (typeKey ?? row.typeKey) &&
    row.status === (input.status ?? row.status);

  return longPoll<Watcher, DeliveryChange>(context.services, input, {
    name: `deliveries in ${workspaceId}`,
    start: (time) => ({
      attempts: { floor: keyBefore(time), given: [] },
      deliveries: { floor: idBoundary("dlv", time), given: [] },
    }),
    async read(from, settledBefore) {
      let count = 0;
      const hasRoomFor = (): boolean => ++count <= input.limit;
      const finished = await feeds.attempts(placeOf(from.attempts.floor), SCAN_ROWS);
      const attempts = advance<FeedDelivery & AttemptPlace>(from.attempts, finished, {
        keyOf,
        isWanted,
        hasRoomFor,
        settledBefore: keyBefore(settledBefore),
      });
      const deliveries = advance(from.deliveries, await feeds.deliveries(from.deliveries.floor, SCAN_ROWS), {
        keyOf: (row) => row.id,
        isWanted: (row) => row.attemptCount === 0 && isWanted(row),
        hasRoomFor,
        settledBefore: idBoundary("dlv", settledBefore),
      });
      return {
        state: { attempts: attempts.position, deliveries: deliveries.position },
        items: await changesOf(context, attempts.fresh, deliveries.fresh),
        isBehind: attempts.isBehind || deliveries.isBehind,
      };
    },
  });
});
