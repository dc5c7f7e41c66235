import type { PageQuery, Sized } from "@/db/stores/store";
import { ALL_WORKSPACES, isStorableText, type Page } from "@/lib/contracts/fields";
import { invalidField } from "@/lib/contracts/problem";
import type { Context } from "./context";

const CURSOR_MARK = "after:";
/** How much of large rows is read at a time. */
const PART_BYTES = 1024 * 1024;

export function encodeCursor(position: string): string {
  return Buffer.from(CURSOR_MARK + position).toString("base64url");
}

export function decodeCursor(cursor: string): string {
  const position = Buffer.from(cursor, "base64url").toString().slice(CURSOR_MARK.length);
  if (encodeCursor(position) !== cursor || !isStorableText(position)) {
    throw invalidField("cursor", "Must be the next_cursor of an earlier response, unchanged.");
  }
  return position;
}

/** Whether a list goes from the oldest on. A search, and a list of all workspaces, have only the one direction. */
export function isAscending(input: { order: "newest" | "oldest"; q?: string; workspace?: string }): boolean {
  if (input.order === "newest") return false;
  if (input.q || input.workspace === ALL_WORKSPACES)
    throw invalidField("order", "A list with q or workspace=* is always newest first.");
  return true;
}

/** Reads one row more than the page holds, to know whether there is a next page. */
export async function readPage<Row, Item>(
  input: { limit: number; cursor?: string },
  source: {
    read(query: PageQuery): Promise<Row[]>;
    positionOf(row: Row): string;
    present(rows: Row[]): Item[] | Promise<Item[]>;
  },
): Promise<Page<Item>> {
  const before = input.cursor ? decodeCursor(input.cursor) : undefined;
  const found = await source.read({ limit: input.limit + 1, before });
  const rows = found.slice(0, input.limit);
  const last = found.length > rows.length ? rows.at(-1) : undefined;
  return { data: await source.present(rows), next_cursor: last ? encodeCursor(source.positionOf(last)) : null };
}

/** Reads rows that may be large a few at a time. `read` keeps the order of the ids, and leaves out rows that have gone. */
export function readInParts<Item>(
  context: Context,
  rows: readonly Sized[],
  read: (ids: string[]) => Promise<Item[]>,
): Promise<Item[]> {
  const parts: string[][] = [];
  let room = -1;
  for (const { id, bytes } of rows) {
    if (bytes > room) {
      parts.push([]);
      room = PART_BYTES;
    }
    parts.at(-1)?.push(id);
    room -= bytes;
  }
  return context.listInParts(parts.length, (index) => read(parts[index] ?? []));
}

/** As `readPage`, for rows of which a full page could take hundreds of megabytes. */
export function readLargePage<Item>(
  context: Context,
  input: { limit: number; cursor?: string },
  source: { list(query: PageQuery): Promise<Sized[]>; read(ids: string[]): Promise<Item[]> },
): Promise<Page<Item>> {
  return readPage(input, {
    read: source.list,
    positionOf: (row) => row.id,
    present: (rows) => readInParts(context, rows, source.read),
  });
}
