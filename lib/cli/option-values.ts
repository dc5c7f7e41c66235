import { InvalidArgumentError } from "commander";
import { exactJson, type RawJson } from "@/lib/client";
import { isJsonError } from "@/lib/json";

// These only turn an option's text into a field's type. Whether the value is allowed is the server's to say.

export function numberValue(text: string): number {
  if (/^\s*\d+(?:\.\d+)?\s*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Write a number, such as 10 or 0.5.");
}

export function countValue(text: string): number {
  if (/^\s*0*[1-9]\d*\s*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Write a whole number from 1 up.");
}

export function jsonValue(text: string): RawJson {
  try {
    return exactJson(text);
  } catch (error) {
    throw isJsonError(error) ? new InvalidArgumentError(error.message) : error;
  }
}

export type Pairs = Record<string, string>;

/** For an option that may be repeated, such as `--metadata env=prod` or `--header "X-Team: blue"`. */
export function pairValue(separator: string, example: string): (text: string, earlier?: Pairs) => Pairs {
  return (text, earlier) => {
    const at = text.indexOf(separator);
    if (at < 1) throw new InvalidArgumentError(`Write it like ${example}.`);
    return { ...earlier, [text.slice(0, at).trim()]: text.slice(at + 1).trim() };
  };
}

/** For an option that takes a comma-separated list and may be repeated. */
export function listValue(text: string, earlier?: string): string {
  return earlier === undefined ? text : `${earlier},${text}`;
}

export function namesIn(list: string): string[] {
  return list.split(/[\s,]+/).filter(Boolean);
}

const UNIT_MS: Record<string, number> = { s: 1_000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** `90m` or `2d` is that long ago. A date or a time goes to the server as it is. */
export function timeValue(text: string): string {
  const [, amount, unit] = /^(\d{1,5}) ?([smhd])$/.exec(text.trim()) ?? [];
  return unit ? new Date(Date.now() - Number(amount) * (UNIT_MS[unit] ?? 0)).toISOString() : text;
}

export const TIME_HINT = "a date, a time, or how long ago: 2026-03-01, 90m, 2d";
