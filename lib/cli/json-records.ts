import { isJsonError } from "@/lib/json";
import { OPEN_ARRAY, Scanner } from "@/lib/json/scanner";

export interface JsonRecord {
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
// eslint-disable-next-line no-control-regex
const BETWEEN_RECORDS = /[\s\ufeff\x1a]*/y;
const BATCH_BODY = /^\{\s*"events"\s*:\s*(?=\[)/;

function lineBreaksIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** The scanner counts lines from the start of its text, so its message is moved down to where that text is. */
function badRecord(error: unknown, line: number): BadRecord {
  if (!isJsonError(error)) throw error;
  const [place = "", below = "1", column] = / at line (\d+), (column \d+)/.exec(error.message) ?? [];
  return { line: line + Number(below) - 1, message: error.message.replace(place, place && ` at ${column}`) };
}

function itemsOf({ text, line }: JsonRecord, start: number): JsonRecord[] {
  const items: JsonRecord[] = [];
  const scanner = new Scanner(text.slice(start));
  let at = start + 1;
  let lineThere = line + lineBreaksIn(text.slice(0, at));
  scanner.eachChild(Infinity, 0, () => {
    const item = scanner.readAsWritten(Infinity);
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
  const array = new Scanner(record.text.slice(head.length)).readAsWritten(Infinity);
  // With anything beside `events`, it is left to fail as an event rather than lose that field.
  return record.text.slice(head.length + array.length).trim() === "}" ? itemsOf(record, head.length) : [record];
}

/** Splits JSON values that each start on a new line: one document, JSON Lines, or what `jq` prints. */
export function readRecords(written: string): { records: JsonRecord[]; bad: BadRecord[] } {
  const text = written.replace(/\r\n?/g, "\n");
  const records: JsonRecord[] = [];
  const bad: BadRecord[] = [];
  // Once a record has fitted on its line all must, so that a line which is cut short is the one named.
  let isByLine = false;
  for (let at = 0, line = 1; ;) {
    BETWEEN_RECORDS.lastIndex = at;
    const gap = BETWEEN_RECORDS.exec(text)?.[0] ?? "";
    line += lineBreaksIn(gap);
    at += gap.length;
    if (at >= text.length) return { records, bad };

    const endOfLine = (from: number): number => (text.includes("\n", from) ? text.indexOf("\n", from) : text.length);
    try {
      const record = new Scanner(text.slice(at, isByLine ? endOfLine(at) : undefined)).readAsWritten(Infinity);
      BETWEEN_RECORDS.lastIndex = at + record.length;
      BETWEEN_RECORDS.test(text);
      const end = endOfLine(at + record.length);
      if (BETWEEN_RECORDS.lastIndex < end) refuseRest(text.slice(at, end));
      records.push({ text: record, line });
      isByLine ||= records.length === 1 && record.length > 2 && !record.includes("\n");
      line += lineBreaksIn(record);
      at += record.length;
    } catch (error) {
      bad.push(badRecord(error, line));
      if (!isByLine) return { records, bad };
      at = endOfLine(at);
    }
  }
}

/** Throws the scanner's error for text that follows a value. */
function refuseRest(text: string): void {
  const scanner = new Scanner(text);
  scanner.readAsWritten(Infinity);
  scanner.expectEnd();
}
