import type { Sized } from "@/db/stores/store";
import type { Stretch, StretchQuery } from "@/lib/contracts/operations/unlisted";
import { invalidField } from "@/lib/contracts/problem";

/** A request that finds little in this many reads ends early, and the caller goes on from where it stopped. */
const MOST_READS = 10;
/** In one read, when a filter that no index has may drop most of them. */
const FILTERED_ROWS = 1_000;

interface Read<Row> {
  /** Those that passed the filters. */
  rows: Row[];
  /** Where the next read starts. Undefined at the end of the list. */
  next: string | undefined;
}

interface Source<Row, Item> {
  isFiltered: boolean;
  read(query: { before: string | undefined; ascending: boolean; limit: number }): Promise<Read<Row>>;
  /** What every position of this list looks like, unless any text can be one. */
  positions?: RegExp;
  positionOf(row: Row): string;
  present(rows: Row[]): Promise<Item[]>;
}

/** Where to go on after a read of up to `limit` rows. */
export function nextAfter(ids: readonly string[], limit: number): string | undefined {
  return ids.length < limit ? undefined : ids.at(-1);
}

/** Reads one page in either direction, at a bounded cost whatever the filters. */
export async function readStretch<Row, Item>(query: StretchQuery, source: Source<Row, Item>): Promise<Stretch<Item>> {
  const { limit, ascending } = query;
  // Any other text would sort somewhere, and silently start the list again or end it.
  if (query.from !== undefined && source.positions?.test(query.from) === false)
    throw invalidField("from", "Is not from this list.");
  const found: Row[] = [];
  let next = query.from;
  for (let reads = 0; reads < MOST_READS && found.length <= limit; reads++) {
    const read = await source.read({
      before: next,
      ascending,
      limit: source.isFiltered && reads > 0 ? FILTERED_ROWS : limit + 1,
    });
    found.push(...read.rows);
    next = read.next;
    if (next === undefined) break;
  }
  const rows = found.slice(0, limit);
  const [first, last] = [rows[0], rows.at(-1)].map((row) => row && source.positionOf(row));
  const end = (found.length > limit ? last : (next ?? last)) ?? null;
  const data = await source.present(query.reversed ? rows.reverse() : rows);
  return {
    data,
    start: first ?? (end && (query.from ?? end)),
    end,
    has_more: found.length > limit || next !== undefined,
  };
}

/** The rows in the order of the ids, without those that have gone. */
export function inOrderOf<Row extends Pick<Sized, "id">>(ids: readonly string[], rows: readonly Row[]): Row[] {
  const byId = new Map(rows.map((row) => [row.id, row]));
  return ids.flatMap((id) => byId.get(id) ?? []);
}
