import { expect, it } from "vitest";
import { balance } from "./balance";
import { typeOf } from "./events";
import { type Arrival, emptyLedger, type Ledger } from "./ledger";

function arrival(number: number, changes: Partial<Arrival> = {}): Arrival {
  const sound = { bodyHash: "same", dataIsIntact: true, signatureIsValid: true };
  const times = { acceptedAt: 5_000, connection: { closedAt: Infinity } };
  return { webhookId: `wh_${number}`, eventId: `evt_${number}`, ...sound, ...times, ...changes };
}

/** A batch of two that was accepted twice, and one that was cut off. One kill, and one duplicate because of it. */
function soundLedger(): Ledger {
  const counts = () => ({ pending: 0, succeeded: 2, failed: 0 });
  return {
    ...emptyLedger(),
    webhooks: [0, 1].map((number) => ({ id: `wh_${number}`, type: typeOf(number) })),
    publishes: [
      { numbers: [0, 1], answers: [0, 1].map(() => ["evt_0", "evt_1"]) },
      { numbers: [2, 3], answers: [] },
    ],
    arrivals: [
      arrival(0, { acceptedAt: 950, connection: { closedAt: 1_000 } }),
      arrival(1, { acceptedAt: null }),
      arrival(0),
      arrival(1),
    ],
    kills: [{ inFlightSince: 900, settledAt: 1_300 }],
    storedEvents: [0, 1].map((number) => ({ id: `evt_${number}`, number })),
    counters: [{ of: "the workspace", shown: counts(), rows: counts() }],
  };
}

it("balances a sound ledger, and tells a duplicate from a retry", () => {
  const { broken, figures } = balance(soundLedger());
  expect(broken).toEqual({});
  expect(figures).toMatchObject({
    "events accepted": 2,
    "deliveries owed": 2,
    "publishes cut off and not repeated": 1,
    "requests that receivers failed": 1,
    duplicates: 1,
    "in flight at a kill": 1,
  });
});

const REACHED = "every event reached each of its webhooks";
const ONE_EVENT = "a repeated publish makes one event";
const DUPLICATES = "only what was in flight at a kill is duplicated";

it.each<[string, (ledger: Ledger) => unknown, string]>([
  ["an accepted batch that is not stored", (l) => (l.storedEvents = []), "every accepted event is stored"],
  ["an event that only met failures", (l) => l.arrivals.pop(), REACHED],
  ["an event that never came", (l) => (l.arrivals = [arrival(0)]), REACHED],
  ["a stored event without a 202 that never came", (l) => l.storedEvents.push({ id: "evt_8", number: 8 }), REACHED],
  ["an event at another webhook", (l) => l.arrivals.push(arrival(0, { webhookId: "wh_1" })), "nothing else arrived"],
  ["a bad signature", (l) => (l.arrivals[1].signatureIsValid = false), "every signature is valid"],
  ["changed data", (l) => (l.arrivals[1].dataIsIntact = false), "the data arrives as published"],
  ["a retry with another body", (l) => (l.arrivals[3].bodyHash = "other"), "the body is the same each time"],
  ["half a batch", (l) => l.storedEvents.push({ id: "evt_2", number: 2 }), "a batch is whole or absent"],
  ["a repeat with new ids", (l) => (l.publishes[0].answers[1] = ["evt_0", "evt_9"]), ONE_EVENT],
  [
    "an event stored twice",
    (l) => l.storedEvents.push(...[2, 2, 3].map((number, index) => ({ id: `evt_x${index}`, number }))),
    ONE_EVENT,
  ],
  ["a duplicate without a kill", (l) => (l.kills = []), DUPLICATES],
  ["a duplicate of what was answered long before the kill", (l) => (l.arrivals[0].acceptedAt = 899), DUPLICATES],
  ["a duplicate of what a surviving process sent", (l) => (l.arrivals[0].connection.closedAt = 1_301), DUPLICATES],
  ["a second duplicate after one kill", (l) => l.arrivals.push(arrival(0)), DUPLICATES],
  ["a counter that is off by one", (l) => l.counters[0].shown.succeeded++, "the counters equal the rows"],
  [
    "a delivery that is still pending",
    (l) => (l.counters[0].shown.pending = l.counters[0].rows.pending = 1),
    "every delivery ends as succeeded",
  ],
  ["a 500 from the server", (l) => l.surprises.push("POST /events: 500"), "the servers report no error"],
])("finds %s", (_fault, spoil, promise) => {
  const ledger = soundLedger();
  spoil(ledger);
  expect(Object.keys(balance(ledger).broken)).toEqual([promise]);
});
