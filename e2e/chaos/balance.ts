import { isDeepStrictEqual } from "node:util";
import { type Duplicate, duplicatesAmong } from "./duplicates";
import { typeOf } from "./events";
import type { Arrival, Ledger } from "./ledger";
import { overtaken } from "./order";
import { balanceOutbox } from "./outbox-balance";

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

function describeDuplicate({ first, again }: Duplicate): string {
  const laterMs = Math.round(again.arrivedAt - first.arrivedAt);
  return `${deliveryOf(first)}: from process ${first.sender}, and ${laterMs} ms later from process ${again.sender}`;
}

function highest(values: readonly number[]): number {
  return Math.round(values.reduce((most, value) => Math.max(most, value), 0));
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
  const duplicates = [...byDelivery.values()].flatMap((all) => duplicatesAmong(all, ledger));
  const ofKills = duplicates.filter(({ kill, isOfStall }) => kill && !isOfStall);
  const ofStalls = groupBy(
    duplicates.filter(({ isOfStall }) => isOfStall),
    ({ first }) => deliveryOf(first),
  );
  const unexplained = duplicates.filter(({ kill, isOfStall }) => !kill && !isOfStall);
  const publishOf = new Map(publishes.flatMap((publish) => publish.numbers.map((number) => [number, publish])));
  const inOrder = ledger.webhooks
    .filter(({ ordered }) => ordered)
    .map(({ id }) => arrivals.filter(({ webhookId }) => webhookId === id));

  const outbox = balanceOutbox(ledger);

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
    "every request names its sender": arrivals.filter(({ sender }) => !(sender > 0)).map(deliveryOf),
    "only a fault causes a duplicate": unexplained.map(describeDuplicate),
    "a success that was recorded is not sent again": ledger.loggedTwice
      .filter((logged) => logged.successes > 1 + (ofStalls.get(deliveryOf(logged))?.length ?? 0))
      .map(deliveryOf),
    "an ordered webhook gets its events in order": inOrder.flatMap((some) => overtaken(some, publishOf)),
    "the counters equal the rows": [
      ...ledger.counters.filter(({ shown, rows }) => !isDeepStrictEqual(shown, rows)),
      ...ledger.counterErrors,
    ].map((counter) => JSON.stringify(counter)),
    "every delivery ends as succeeded": ledger.counters
      .filter(({ rows }) => rows.pending + rows.failed > 0)
      .map(({ of, rows }) => `${of} has ${rows.pending} pending and ${rows.failed} failed`),
    ...outbox.cases,
    "the servers report no error": ledger.surprises,
  };

  const pullIds = new Set(ledger.webhooks.filter(({ pull }) => pull).map(({ id }) => id));
  const pulled = arrivals.filter(({ webhookId }) => pullIds.has(webhookId));
  const unanswered = publishes.filter(({ answers }) => answers.length === 0);
  return {
    broken: Object.fromEntries(Object.entries(cases).filter(([, found]) => found.length > 0)),
    figures: {
      kills: kills.length,
      ...ledger.faults,
      "events accepted": accepted.length,
      "publishes repeated after an answer": publishes.filter(({ answers }) => answers.length > 1).length,
      "publishes cut off and not repeated": unanswered.length,
      "of those, stored whole": unanswered.filter(({ numbers }) => numbers.every((one) => stored.has(one))).length,
      ...outbox.figures,
      "webhook edits": ledger.edits,
      "deliveries owed": owed.size,
      "deliveries lost": cases["every event reached each of its webhooks"]?.length ?? 0,
      "requests that receivers failed": arrivals.filter((arrival) => arrival.acceptedAt === null).length,
      "requests to ordered webhooks": inOrder.flat().length,
      "deliveries pulled": pulled.length,
      "of those, handled without a confirmed acknowledgement": pulled.filter((one) => one.isUnconfirmed).length,
      "duplicates after a kill": ofKills.length,
      "most of them after one kill": highest(
        [...groupBy(ofKills, ({ kill }) => kill).values()].map((all) => all.length),
      ),
      "longest from a 200 to its kill, ms": highest(
        ofKills.map(({ first, kill }) => (kill?.at ?? 0) - (first.acceptedAt ?? 0)),
      ),
      "duplicates after another fault": [...ofStalls.values()].flat().length,
      "duplicates without a cause": unexplained.length,
    },
  };
}
