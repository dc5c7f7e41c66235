import { expect, it } from "vitest";
import { z } from "zod";
import { pageFields, text, timeField } from "./fields";
import { checkInput } from "./validation";

it.each([
  ["2026-03-01", "2026-03-01T00:00:00.000Z"],
  [" 2026-03-01T14:30:00Z\n", "2026-03-01T14:30:00.000Z"],
  ["2026-03-01T14:30:00+02:00", "2026-03-01T12:30:00.000Z"],
  ["2026-03-01T14:30:00 02:00", "2026-03-01T12:30:00.000Z"],
  ["2026-03-01 14:30:00.123456 -0530", "2026-03-01T20:00:00.123Z"],
  ["2026-03-01t14:30", "2026-03-01T14:30:00.000Z"],
])("reads the time %j", (typed, expected) => {
  expect(new Date(timeField.parse(typed)).toISOString()).toBe(expected);
});

it.each(["03/01/2026", "2026-02-30", "2026-03-01T25:00", "1772323200", "yesterday"])(
  "shows the form for %j",
  (typed) => {
    expect(timeField.safeParse(typed).error.issues[0].message).toContain("2026-03-01T14:30:00Z");
  },
);

it.each(["a\0b", "\ud800"])("refuses text that a database cannot keep: %j", (typed) => {
  expect(text(10).safeParse(typed).error.issues[0].message).toContain("Must not contain");
});

it.each([
  ["0", "Must be 1 or more."],
  ["-1", "Must be 1 or more."],
  ["1.5", "Must be a whole number."],
  ["ten", "Must be a number."],
])("says what is wrong with the limit %j", (limit, message) => {
  expect(checkInput(z.object(pageFields), { limit })).toEqual({ errors: [{ path: "limit", message }] });
});
