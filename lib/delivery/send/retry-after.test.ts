import { expect, test } from "vitest";
import { parseRetryAfter } from "./retry-after";

const now = Date.parse("2026-03-01T12:00:00Z");

test.each([
  ["120", 120_000],
  [" 0 ", 0],
  ["1.5", 1500],
  ["86400", 3_600_000],
  ["9".repeat(30), 3_600_000],
  ["Sun, 01 Mar 2026 12:01:00 GMT", 60_000],
  ["Sunday, 01-Mar-26 12:01:00 GMT", 60_000],
  ["Sun Mar  1 12:01:00 2026", 60_000],
  ["2026-03-01T13:01:00+01:00", 60_000],
  ["Sun, 01 Mar 2026 11:00:00 GMT", 0],
  ["Mon, 01 Mar 2027 12:00:00 GMT", 3_600_000],
])("Retry-After %j asks for %d ms", (value, wait) => {
  expect(parseRetryAfter(value, now)).toBe(wait);
});

test.each([undefined, "", "soon", "-5", "1e3", "0x10", "5 minutes", "May 2030", "Sun, 99 Mar 2026 12:01:00 GMT"])(
  "Retry-After %j is ignored",
  (value) => {
    expect(parseRetryAfter(value, now)).toBeNull();
  },
);
