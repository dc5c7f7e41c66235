import { afterEach, expect, test, vi } from "vitest";
import { describePeriod, fromLocalInput, toLocalInput } from "./local-time";

afterEach(() => void vi.unstubAllEnvs());

test("a period is shown in the local zone, and names it", () => {
  vi.stubEnv("TZ", "Asia/Kolkata");
  const since = "2026-03-01T10:00:00Z";
  expect(describePeriod({ since, until: "2026-03-01T11:00:00Z" })).toBe("1 Mar, 15:30 – 16:30 GMT+5:30");
  expect(describePeriod({ since, until: "2026-03-01T20:00:00Z" })).toBe("1 Mar, 15:30 – 2 Mar, 01:30 GMT+5:30");
  expect(describePeriod({ until: since })).toBe("Before 1 Mar, 15:30 GMT+5:30");
  expect(describePeriod({})).toBe("Any time");
});

test("a time without an offset is UTC, as it is for the API", () => {
  vi.stubEnv("TZ", "America/Los_Angeles");
  expect(describePeriod({ since: "2026-03-01T00:00" })).toBe("Since 28 Feb, 16:00 GMT-8");
});

test("the hour in which the clocks go back names both offsets", () => {
  vi.stubEnv("TZ", "America/New_York");
  const period = { since: "2026-11-01T05:00:00Z", until: "2026-11-01T06:00:00Z" };
  expect(describePeriod(period)).toBe("1 Nov, 01:00 GMT-4 – 01:00 GMT-5");
});

test.each([
  ["2026-01-15T09:00", "2026-01-15T14:00:00.000Z"],
  ["2026-07-15T09:00", "2026-07-15T13:00:00.000Z"],
])("the typed time %s takes the offset of its own date", (typed, utc) => {
  vi.stubEnv("TZ", "America/New_York");
  expect(fromLocalInput(typed)).toBe(utc);
  expect(toLocalInput(utc)).toBe(typed);
});
