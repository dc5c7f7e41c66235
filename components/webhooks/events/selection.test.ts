import fc from "fast-check";
import { expect, test } from "vitest";
import { matchesType } from "@/lib/contracts/event-patterns";
import { deselect, select, wildcardFor } from "./selection";

const catalogue = ["order.paid", "order.item.added", "Order.Refunded", "user.created", "ping", "webhook.failed"];
const patterns = ["*", "order.*", "order.item.*", "webhook.*", "order.paid", "ping", "webhook.failed"];
const matched = (chosen) => catalogue.filter((name) => matchesType(chosen, name));

test("a group becomes a wildcard only when that takes in nothing else", () => {
  expect(wildcardFor(["order.paid", "order.item.added", "Order.Refunded"], catalogue)).toBe("order.*");
  expect(wildcardFor(["order.paid"], catalogue)).toBeUndefined();
  expect(wildcardFor(["ping"], catalogue)).toBeUndefined();
});

test("choosing all events drops other patterns but keeps the built-in ones", () => {
  expect(select(["order.*", "ping", "webhook.failed"], ["*"])).toEqual(["webhook.failed", "*"]);
});

test("ticking and unticking changes exactly the types meant", () => {
  fc.assert(
    fc.property(fc.subarray(patterns), fc.subarray(catalogue), (chosen, names) => {
      expect(matched(select(chosen, names))).toEqual(matched([...chosen, ...names.map((name) => name.toLowerCase())]));
      expect(matched(deselect(chosen, names, catalogue))).toEqual(
        matched(chosen).filter((name) => !names.includes(name)),
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});
