import { isJsonError, type JsonError } from "@/lib/json";
import { OPEN_ARRAY, Scanner } from "@/lib/json/scanner";

interface JsonRecord {
  /** As it is written. */
  text: string;
  /** Where it starts, from 1. */
  line: number;
}

export interface BadRecord {
  line: number;
  message: string;
}

// Joining files leaves byte-order marks between the lines, and DOS tools end a file with Ctrl-Z.
const BETWEEN_RECORDS = new RegExp(`[\\s${String.fromCharCode(0x1a)}]*`, "y");
const BATCH_BODY = /^\{\s*"events"\s*:\s*(?=\[)/;

function lineBreaksIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

function endOfGap(text: string, at: number): number {
  BETWEEN_RECORDS.lastIndex = at;
  BETWEEN_RECORDS.test(text);
  return BETWEEN_RECORDS.lastIndex;
}

function lineAt(text: string, at: number): string {
  const end = text.indexOf("\n", at);
  return text.slice(at, end < 0 ? undefined : end);
}

/** The value that the text starts with, which must be the last thing on its line. */
function firstValue(text: string): string | JsonError {
  try {
    const scanner = new Scanner(text);
    const value = scanner.readAsWritten();
    if (endOfGap(text, value.length) < value.length + lineAt(text, value.length).length) scanner.expectEnd();
    return value;
  } catch (error) {
    if (isJsonError(error)) return error;
    throw error;
  }
}

/** The scanner counts lines from the start of its text, so its message is moved down to where that text is. */
function badRecord({ message }: JsonError, line: number): BadRecord {
  const [place = "", below = "1", column] = / at line (\d+), (column \d+)/.exec(message) ?? [];
  return { line: line + Number(below) - 1, message: message.replace(place, place && ` at ${column}`) };
}

function itemsOf({ text, line }: JsonRecord, start: number): JsonRecord[] {
  const items: JsonRecord[] = [];
  const scanner = new Scanner(text.slice(start));
  let at = start + 1;
  let lineThere = line + lineBreaksIn(text.slice(0, at));
  scanner.eachChild(() => {
    const item = scanner.readAsWritten();
    const itemAt = text.indexOf(item, at);
    lineThere += lineBreaksIn(text.slice(at, itemAt));
    items.push({ text: item, line: lineThere });
    lineThere += lineBreaksIn(item);
    at = itemAt + item.length;
  });
  return items;
}

/** The items of an array, or of `{"events": […]}` where that may be the body of a batch. Else the record itself. */
export function unwrap(record: JsonRecord, { asBatchBody }: { asBatchBody: boolean }): JsonRecord[] {
  if (record.text.charCodeAt(0) === OPEN_ARRAY) return itemsOf(record, 0);
  const head = asBatchBody && BATCH_BODY.exec(record.text)?.[0];
  if (!head) return [record];
  const array = new Scanner(record.text.slice(head.length)).readAsWritten();
  // With anything beside `events`, it is left to fail as an event rather than lose that field.
  return record.text.slice(head.length + array.length).trim() === "}" ? itemsOf(record, head.length) : [record];
}

/** Splits JSON values that each start on a new line: one document, JSON Lines, or what `jq` prints. */
export function readRecords(written: string): { records: JsonRecord[]; bad: BadRecord[] } {
  const text = written.replace(/\r\n?/g, "\n");
  const records: JsonRecord[] = [];
  const bad: BadRecord[] = [];
  for (let at = 0, line = 1; ;) {
    const start = endOfGap(text, at);
    line += lineBreaksIn(text.slice(at, start));
    if (start >= text.length) return { records, bad };

    const value = firstValue(text.slice(start));
    if (typeof value === "string") {
      records.push({ text: value, line });
      line += lineBreaksIn(value);
      at = start + value.length;
      continue;
    }
    // Among JSON Lines, a line that is cut short must be the one named, and the lines after it can be checked too.
    const ownLine = lineAt(text, start);
    at = start + ownLine.length;
    const neighbour = records.at(-1)?.text ?? lineAt(text, endOfGap(text, at));
    const isJsonLines = ownLine.trim().length > 1 && !neighbour.includes("\n") && !ownLine.startsWith("[");
    const ownError = isJsonLines && typeof firstValue(neighbour) === "string" && firstValue(ownLine);
    if (!isJsonError(ownError)) return { records, bad: [...bad, badRecord(value, line)] };
    bad.push(badRecord(ownError, line));
  }
}
