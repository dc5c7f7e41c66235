import { prettyJson } from "./pretty";
import { isRawJson } from "./raw-json";

function holdsRawJson(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (Array.isArray(value)) return value.some(holdsRawJson);
  if (isRawJson(value)) return true;
  for (const key in value) if (holdsRawJson((value as Record<string, unknown>)[key])) return true;
  return false;
}

// Whatever holds no raw text goes to the native serialiser, which is several times faster than this walk.
function write(value: unknown): string | undefined {
  if (!holdsRawJson(value)) return JSON.stringify(value);
  if (isRawJson(value)) return value.text;
  if (Array.isArray(value)) return `[${Array.from(value, (item) => write(item) ?? "null").join(",")}]`;
  const members: string[] = [];
  for (const [key, member] of Object.entries(value as object)) {
    const text = write(member);
    if (text !== undefined) members.push(`${JSON.stringify(key)}:${text}`);
  }
  return `{${members.join(",")}}`;
}

/** As `JSON.stringify`, with every `RawJson` written as its text. `undefined` gives "null". */
export function stringifyJson(value: unknown, indent = 0): string {
  const text = write(value) ?? "null";
  return indent > 0 ? prettyJson(text, indent) : text;
}
