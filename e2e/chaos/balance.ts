import { isDeepStrictEqual } from "node:util";
import { typeOf } from "./events";
import type { Arrival, Kill, Ledger } from "./ledger";

export interface Balance {
  figures: Record<string, number>;
  /** Each promise that was broken, with the cases. */
  broken: Record<string, string[]>;
}

function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

function deliveryOf({ eventId, webhookId }: Pick<Arrival, "eventId" | "webhookId">): string {
  return `${eventId} to ${webhookId}`;
}

/** It was answered 200 too late to be committed, on a connection that did not outlive the killed process. */
function wasInFlight({ acceptedAt, connection: { closedAt } }: Arrival, kills: readonly Kill[]): boolean {
  if (acceptedAt === null) return false;
  return kills.some((kill) => Math.min(acceptedAt, closedAt) >= kill.inFlightSince && closedAt <= kill.settledAt);
}

/** The times tell a slow commit from a time-out, and both from a delivery that was simply sent twice. */
function describeDuplicate(arrival: Arrival, kills: readonly Kill[]): string {
  const answeredAt = arrival.acceptedAt ?? NaN;
  const after = (time: number): string => `${Math.round(time - answeredAt)} ms`;
  const kill = kills.find(({ settledAt }) => settledAt > answeredAt);
  const window = kill
    ? `the next kill covers ${after(kill.inFlightSince)} to ${after(kill.settledAt)}`
    : "no kill followed";
  return `${deliveryOf(arrival)}: after its 200, the connection closed at ${after(arrival.connection.closedAt)}; ${window}`;
}

export function balance(ledger: Ledger): Balance {
  const { publishes, arrivals, kills, storedEvents } = ledger;
  const stored = groupBy(storedEvents, (event) => event.number);
  const webhooksByType = groupBy(ledger.webhooks, (webhook) => webhook.type);
  const byDelivery = groupBy(arrivals, deliveryOf);

  const accepted = publishes.flatMap(({ numbers, answers: [ids = []] }) =>
    ids.map((id, index) => ({ id, number: numbers[index] as number })),
  );
  // An event that was stored is owed too, even if its 202 never came.
  const owed = new Set(
    [...accepted, ...storedEvents].flatMap(({ id: eventId, number }) =>
      (webhooksByType.get(typeOf(number)) ?? []).map(({ id: webhookId }) => deliveryOf({ eventId, webhookId })),
    ),
  );
  // A request that follows a failure is a retry. One that follows a 200 is a duplicate.
  const repeated = [...byDelivery.values()].flatMap((all) => all.slice(0, -1).filter((one) => one.acceptedAt !== null));

  const cases: Record<string, string[]> = {
    "every accepted event is stored": accepted
      .filter(({ id, number }) => !stored.get(number)?.some((event) => event.id === id))
      .map(({ id }) => id),
    "every event reached each of its webhooks": [...owed].filter(
      (delivery) => !byDelivery.get(delivery)?.some((arrival) => arrival.acceptedAt !== null),
    ),
    "nothing else arrived": [...byDelivery.keys()].filter((delivery) => !owed.has(delivery)),
    "every signature is valid": arrivals.filter((arrival) => !arrival.signatureIsValid).map(deliveryOf),
    "the data arrives as published": arrivals.filter((arrival) => !arrival.dataIsIntact).map(deliveryOf),
    "the body is the same each time": [...byDelivery]
      .filter(([, all]) => new Set(all.map((arrival) => arrival.bodyHash)).size > 1)
      .map(([delivery]) => delivery),
    "a batch is whole or absent": publishes
      .filter(({ numbers }) => new Set(numbers.map((number) => stored.has(number))).size > 1)
      .map(({ numbers }) => `the batch from ${numbers[0]}`),
    "a repeated publish makes one event": [
      ...[...stored].filter(([, events]) => events.length > 1).map(([number]) => `${number} is stored twice`),
      ...publishes
        .filter(({ answers }) => answers.some((ids) => !isDeepStrictEqual(ids, answers[0])))
        .map(({ numbers }) => `${numbers[0]} was answered with different ids`),
    ],
    "only what was in flight at a kill is duplicated": repeated
      .filter((arrival) => !wasInFlight(arrival, kills))
      .map((arrival) => describeDuplicate(arrival, kills)),
    "the counters equal the rows": ledger.counters
      .filter(({ shown, rows }) => !isDeepStrictEqual(shown, rows))
      .map((counter) => JSON.stringify(counter)),
    "every delivery ends as succeeded": ledger.counters
      .filter(({ rows }) => rows.pending + rows.failed > 0)
      .map(({ of, rows }) => `${of} has ${rows.pending} pending and ${rows.failed} failed`),
    "the servers report no error": ledger.surprises,
  };

  const unanswered = publishes.filter(({ answers }) => answers.length === 0);
  return {
    broken: Object.fromEntries(Object.entries(cases).filter(([, found]) => found.length > 0)),
    figures: {
      kills: kills.length,
      "events accepted": accepted.length,
      "publishes repeated after an answer": publishes.filter(({ answers }) => answers.length > 1).length,
      "publishes cut off and not repeated": unanswered.length,
      "of those, stored whole": unanswered.filter(({ numbers }) => numbers.every((one) => stored.has(one))).length,
      "webhook edits": ledger.edits,
      "deliveries owed": owed.size,
      "deliveries lost": cases["every event reached each of its webhooks"]?.length ?? 0,
      "requests that receivers failed": arrivals.filter((arrival) => arrival.acceptedAt === null).length,
      duplicates: repeated.length,
      "in flight at a kill": arrivals.filter((arrival) => wasInFlight(arrival, kills)).length,
    },
  };
}
