import { stringifyJson } from "@/lib/json";

// Control characters can move the cursor, retitle the window or fake a line; the others reorder what is shown.
const UNPRINTABLE = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;

/** Makes anyone's text safe for one line of a terminal, by writing what is not printable as JSON would. */
export function plain(text: string): string {
  return text.replace(UNPRINTABLE, (character) =>
    character < " "
      ? JSON.stringify(character).slice(1, -1)
      : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Results go to standard output. */
export function print(...lines: string[]): void {
  process.stdout.write(lines.map((line) => `${plain(line)}\n`).join(""));
}

/** Progress, hints and errors go to standard error, so that a pipe gets results only. */
export function tell(...lines: string[]): void {
  process.stderr.write(lines.map((line) => `${plain(line)}\n`).join(""));
}

/** In JSON, unprintable characters occur only inside strings, where an escape means the same. */
export function printJson(value: unknown, indent: number = 2): void {
  process.stdout.write(`${stringifyJson(value, indent).split("\n").map(plain).join("\n")}\n`);
}

/** Every column but the last is padded, so the longest values belong in the last. */
export function printTable(rows: string[][]): void {
  const cells = rows.map((row) => row.map(plain));
  const widths: number[] = [];
  for (const row of cells) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  const padded = (cell: string, column: number): string => cell.padEnd(widths[column] ?? 0);
  for (const row of cells) print(row.map(padded).join("  ").trimEnd());
}

/** Labels with their values, less those that have none. */
export function printFields(fields: Record<string, string | number | null | undefined | false>): void {
  const shown = Object.entries(fields).filter(([, value]) => value || value === 0);
  printTable(shown.map(([label, value]) => [label, String(value)]));
}

/** A time as `--since` takes it back. */
export function shortTime(timestamp: string): string {
  return timestamp.replace(/\.\d+Z$/, "Z");
}

export function countOf(count: number, one: string, many: string = `${one}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}
