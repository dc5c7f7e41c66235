import { expect, test } from "vitest";
import { rawJson } from "@/lib/json";
import { exampleEvent } from "./example-event";

const webhook = (events: string[], rest = {}) => ({ events, active: true, filter: null, ...rest });

test.each([
  [[], "hello.world"],
  [[webhook(["*"])], "hello.world"],
  [[webhook(["order.paid"])], "order.paid"],
  [[webhook(["webhook.failed", "order.*"])], "order.example"],
  [[webhook(["*"], { active: false }), webhook(["user.created"])], "user.created"],
  [[webhook(["*"], { filter: { "data.a": 1 } }), webhook(["user.created"])], "user.created"],
])("for %j the example is %s", (webhooks, type) => {
  expect(exampleEvent(webhooks, []).type).toBe(type);
});

test("a catalogued type comes with its sample", () => {
  const sample = rawJson('{"total":1.0}');
  const catalogue = [
    { name: "user.created", sample: rawJson("null") },
    { name: "Order.Paid", sample },
  ];
  expect(exampleEvent([webhook(["order.*"])], catalogue)).toEqual({ type: "Order.Paid", data: sample });
});
