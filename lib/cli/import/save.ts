// Brings one record in Hookline to the state that it has in Svix.
import { isDeepStrictEqual } from "node:util";
import type { z } from "zod";
import { isRawJson } from "@/lib/json";
import { clip } from "../terminal";
import type { Note, Outcome, Report } from "./report";
import { RequestError, type SvixApi } from "./svix-api";

export interface Importing {
  svix: SvixApi;
  hookline: SvixApi;
  report: Report;
  isDryRun: boolean;
}

type Fields = Record<string, unknown>;

interface Change<Saved> {
  path: string;
  shape: z.ZodType<Saved>;
  /** What Hookline has now. */
  current: Saved | undefined;
  wanted: Fields;
  /** Sent with them, but not part of what Hookline responds. */
  hidden?: Fields;
  /** The record is worth having without these, should Hookline refuse them. */
  dispensable: string[];
  note: Note;
}

/** Null, absent and empty mean the same, and lists are sets. */
function comparable(value: unknown): unknown {
  if (isRawJson(value)) return comparable(JSON.parse(value.text));
  if (value === null || value === "" || (typeof value === "object" && Object.keys(value).length === 0)) return;
  return Array.isArray(value) ? value.toSorted() : value;
}

function isSame(one: Fields, other: Fields, names: string[]): boolean {
  return names.every((name) => isDeepStrictEqual(comparable(one[name]), comparable(other[name])));
}

export async function save<Saved extends Fields>(
  { hookline, isDryRun }: Importing,
  { path, shape, current, wanted, hidden, dispensable, note }: Change<Saved>,
): Promise<Outcome> {
  const names = Object.keys(wanted);
  if (current && isSame(current, wanted, names)) return "unchanged";
  if (isDryRun) return current ? "updated" : "created";

  const body = { ...wanted, ...hidden };
  for (;;) {
    try {
      const saved = await hookline.send("PUT", path, body, shape);
      // What Hookline leaves out or spells in its own way differs on every run, and is no change.
      return !current ? "created" : isSame(current, saved, names) ? "unchanged" : "updated";
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      const refused = dispensable.filter((name) => name in body && error.fields.includes(name));
      if (refused.length === 0) throw error;
      for (const name of refused) delete body[name];
      note(`Left out: ${refused.join(", ")}. ${error.message}`);
    }
  }
}

/** A text that is too long for Hookline is no reason to leave a customer behind. */
export function shortened(text: string, length: number, field: string, note: Note): string {
  const trimmed = text.trim();
  if (trimmed.length > length) note(`Its ${field} is cut to ${length.toLocaleString("en")} characters.`);
  return clip(trimmed, length);
}

/** Hookline would give any other record a new id, and every further run would add a copy of it. */
export function requireSvixId(id: string): void {
  if (!/^(?:app|ep)_[0-9A-Za-z]{27}$/.test(id)) throw new RequestError("Hookline keeps only ids that Svix has issued.");
}

/** Hookline lists records in the order in which it created them. */
export function oldestFirst<Listed extends { createdAt: string }>(records: Listed[]): Listed[] {
  return records.toSorted((one, other) => Date.parse(one.createdAt) - Date.parse(other.createdAt));
}
