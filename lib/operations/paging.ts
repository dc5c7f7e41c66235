import type { PageQuery } from "@/db/stores/store";
import { isStorableText, type Page } from "@/lib/contracts/fields";
import { invalidField } from "@/lib/contracts/problem";

const CURSOR_MARK = "after:";

export function encodeCursor(position: string): string {
  return Buffer.from(CURSOR_MARK + position).toString("base64url");
}

export function decodeCursor(cursor: string): string {
  const position = Buffer.from(cursor, "base64url").toString().slice(CURSOR_MARK.length);
  if (encodeCursor(position) !== cursor || !isStorableText(position)) {
    throw invalidField("cursor", "Must be the next_cursor of an earlier answer, unchanged.");
  }
  return position;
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
