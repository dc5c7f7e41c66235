import { expect, test } from "vitest";
import { missedReason } from "./missed-reason";

const [before, during, after] = ["01", "02", "03"].map((day) => `2026-03-${day}T00:00:00.000Z`);
const webhook = { created_at: before!, events: ["order.*"], active: true, disabled_at: null, filter: null };

test.each([
  [{ created_at: after }, "Added after this event"],
  [{ events: ["orders.*"] }, "Not subscribed to this type"],
  [{ channels: ["eu"] }, "No channel in common"],
  [{ active: false, disabled_at: before }, "Disabled at the time"],
  [{ active: false, disabled_at: after }, "Disabled or not subscribed at the time"],
  [{ filter: { "data.a": 1 } }, "Filtered out, or disabled at the time"],
])("a webhook with %j missed the event: %s", (settings, reason) => {
  expect(missedReason({ ...webhook, ...settings }, { type: "Order.Paid", created_at: during! })).toBe(reason);
});
