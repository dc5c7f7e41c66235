import { expect, test } from "vitest";
import { countOf, describeDays, formatDateTime, formatDuration, formatPercent, formatRelative } from "./quantities";

test.each([
  [-2, "just now"],
  [-45, "45 s ago"],
  [-3590, "1 hour ago"],
  [-86_000, "1 day ago"],
  [28 * 60, "in 28 min"],
])("a time %d seconds away reads %j", (seconds, text) => {
  expect(formatRelative(seconds * 1000, 0)).toBe(text);
});

test("a success rate shows 100% only when nothing failed", () => {
  expect([0.99999, 1, 0.29].map(formatPercent)).toEqual(["99.9%", "100%", "29%"]);
});

test("a response time changes to seconds at one second", () => {
  expect([84.4, 999.6, 1250].map(formatDuration)).toEqual(["84 ms", "1 s", "1.25 s"]);
});

test("a count agrees with its noun", () => {
  expect([countOf(1, "event"), countOf(1200, "delivery", "deliveries")]).toEqual(["1 event", "1,200 deliveries"]);
});

test("an exact time names its zone", () => {
  expect(formatDateTime("2026-03-01T23:30:00Z", "UTC")).toMatch(/^1 Mar 2026.* 23:30:00 UTC$/);
  expect(formatDateTime("2026-03-01T23:30:00Z", "Asia/Kolkata")).toMatch(/^2 Mar 2026.* 05:00:00 GMT\+5:30$/);
});

test("a period keeps a small fraction of a day", () => {
  expect([0.00002, 1, 36_500].map(describeDays)).toEqual(["0.00002 days", "1 day", "36,500 days"]);
});
