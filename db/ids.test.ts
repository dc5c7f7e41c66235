import { expect, it } from "vitest";
import { deliveryIdOf, deliveryIdRange, eventIdOf, idBoundary, newId, timeOfId } from "./ids";

const time = Date.parse("2026-03-01T00:00:00Z");

it("ascends while the clock stands still or steps back a little", () => {
  const ids = Array.from({ length: 40_000 }, (_, index) => newId("evt", time * 1000 - (index % 7)));
  expect(new Set(ids).size).toBe(ids.length);
  expect(ids.toSorted().join() === ids.join()).toBe(true);
});

it("lies between the boundaries of its millisecond", () => {
  const id = newId("aud", time * 1000 + 999);
  expect(timeOfId(id)).toBe(time);
  expect([idBoundary("aud", time + 1), id, idBoundary("aud", time), idBoundary("aud", -1)].sort()[2]).toBe(id);
});

it("gives a delivery its event's time, and a place in its event's range", () => {
  const eventId = newId("evt");
  const id = deliveryIdOf(eventId, newId("wh"));
  expect([eventIdOf(id), timeOfId(id)]).toEqual([eventId, timeOfId(eventId)]);
  expect([...deliveryIdRange(eventId), id].sort()[1]).toBe(id);
});
