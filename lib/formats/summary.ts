import { jsonMembers } from "@/lib/json";
import type { Message } from "./message";

const MAX_LINES = 12;
const MAX_DEPTH = 3;
const MAX_CHARACTERS = 200;

/** Shortens a key or a value that is longer than `length`. */
type Cut = (text: string, length: number) => string;

function* linesOf(json: string, path: string[], oneLine: (text: string) => string): Generator<string> {
  const members = path.length < MAX_DEPTH ? jsonMembers(json) : null;
  if (members) {
    for (const { key, valueText } of members) yield* linesOf(valueText, [...path, key], oneLine);
  } else if (json !== "null") {
    const value = oneLine(json.startsWith('"') ? (JSON.parse(json) as string) : json);
    yield path.length === 0 ? value : `${oneLine(path.join("."))}: ${value}`;
  }
}

/** The type, then a line for each of the first values. The log rebuilds bodies, so this wording must not change. */
export function summarize({ type, data }: Message, cut: Cut = (text, length) => text.slice(0, length)): string {
  const oneLine = (text: string): string =>
    (text.length > MAX_CHARACTERS ? `${cut(text, MAX_CHARACTERS)}…` : text)
      .replace(/[\p{Cc}\u2028\u2029]+/gu, " ")
      .toWellFormed();
  let summary = type;
  let count = 0;
  for (const line of linesOf(data, [], oneLine)) {
    if (++count > MAX_LINES) return `${summary}\n…`;
    summary += `\n• ${line}`;
  }
  return summary;
}

export function escapeMarkup(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
