import { z } from "zod";
import type { RawJson } from "@/lib/json";
import { LIMITS } from "./limits";

/** PostgreSQL cannot store a NUL, and no database can store half of a surrogate pair. */
export function isStorableText(value: string): boolean {
  return !value.includes("\0") && value.isWellFormed();
}

/** Text that a person typed or pasted: trimmed, bounded and storable. */
export function text(maxLength: number): z.ZodString {
  return z
    .string()
    .trim()
    .max(maxLength, `Must be at most ${maxLength.toLocaleString("en")} characters.`)
    .refine(isStorableText, "Must not contain a NUL character or half of a surrogate pair.");
}

export function requiredText(maxLength: number): z.ZodString {
  return text(maxLength).min(1, "Must not be empty.");
}

export const idField = requiredText(LIMITS.uidLength);

export const emailField = text(254)
  .toLowerCase()
  .check(z.email({ pattern: z.regexes.html5Email, error: "Must be an e-mail address." }));

export const workspaceField = requiredText(LIMITS.uidLength).describe(
  "Its id or uid. Defaults to the key's workspace, else `default`.",
);

export const DEFAULT_WORKSPACE = "default";

/** In place of a workspace's id, which cannot be this. */
export const ALL_WORKSPACES = "*";

export const workspaceOrAllField = requiredText(LIMITS.uidLength).describe(
  "Defaults to the key's workspace, else `default`. `*` means every workspace that the caller can reach.",
);

/** An empty one, as a form sends it, searches for nothing and so filters nothing out. */
export const searchField = text(LIMITS.searchLength).optional();

/** A time in a response. */
export const timestamp = z.iso.datetime();

// Events that are committed together share their time, and writing one out is slow.
const lastTimestamp = { milliseconds: NaN, text: "" };

export function toTimestamp(milliseconds: number): string;
export function toTimestamp(milliseconds: number | null): string | null;
export function toTimestamp(milliseconds: number | null): string | null {
  if (milliseconds === null) return null;
  if (milliseconds !== lastTimestamp.milliseconds) {
    lastTimestamp.text = new Date(milliseconds).toISOString();
    lastTimestamp.milliseconds = milliseconds;
  }
  return lastTimestamp.text;
}

// A space before the offset is a `+` that was not escaped in a query.
const TIME_FORM = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(?:Z| ?([+ -])(\d\d):?(\d\d))?)?$/i;

function parseTime(input: string): number {
  const [, date, time = "00:00", sign, hours, minutes] = TIME_FORM.exec(input) ?? [];
  if (!z.iso.date().safeParse(date).success) return NaN;
  return Date.parse(`${date}T${time}${sign ? `${sign === "-" ? "-" : "+"}${hours}:${minutes}` : "Z"}`);
}

/** A date or a time in a request, as milliseconds. Without an offset it is UTC. */
export const timeField = z
  .string()
  .trim()
  .transform((input, context): number => {
    const time = parseTime(input);
    if (Number.isNaN(time)) {
      context.addIssue("Must look like 2026-03-01, 2026-03-01T14:30:00Z or 2026-03-01T14:30:00+02:00.");
    }
    return time;
  });

export const periodFields = {
  since: timeField.optional().describe("From this date or time on. UTC unless it has an offset."),
  until: timeField.optional().describe("Before this date or time."),
};

export const pageFields = {
  limit: z.coerce
    .number<number>()
    .int()
    .min(1, "Must be 1 or more.")
    .max(LIMITS.pageSize, `A page holds at most ${LIMITS.pageSize} items.`)
    .default(50),
  cursor: text(600).optional().describe("The `next_cursor` of the page before."),
};

export const orderField = z
  .enum(["newest", "oldest"])
  .default("newest")
  .describe("Which come first. A cursor marks a place, so with the other order it pages backwards from there.");

export interface Page<Item> {
  data: Item[];
  next_cursor: string | null;
}

export function pageOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ data: z.ZodArray<Item>; next_cursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ data: z.array(item), next_cursor: z.string().nullable() });
}

/** What a row of the logs shows of its event's data. */
export const previewFields = {
  workspace_name: z.string(),
  preview: z.string().describe(`The first ${LIMITS.previewLength} characters of the data, as JSON text.`),
  match: z
    .object({ in: z.enum(["data", "metadata"]), before: z.string(), text: z.string(), after: z.string() })
    .nullable()
    .describe("Where `q` was found, with the text around it and escapes decoded. Null without `q`, or for an id."),
};
export type Preview = z.infer<z.ZodObject<typeof previewFields>>;

export const searchedField = z
  .object({
    events: z.int().describe("How many events this request searched."),
    back_to: timestamp.nullable().describe("When the oldest of them was published."),
  })
  .nullable()
  .describe("Null without `q`, and when `q` is the id of an event or a delivery.");
export type Searched = z.infer<typeof searchedField>;

/**
 * Any JSON value, at a place that `rawInput` or `rawOutput` names. The server always holds it as `RawJson`;
 * a client may send either, and chooses which it gets back.
 */
export const jsonField = z.unknown().refine((value) => value !== undefined, "Is required.") as z.ZodType<
  RawJson,
  unknown
>;

export const noContent = z.void();

export const retentionDaysField = z
  .number("Must be a number of days.")
  .positive("Must be more than 0.")
  .max(36_500, "Must be at most 36,500 days.");
