import { z } from "zod";
import type { Page } from "@/lib/contracts/fields";
import { LIMITS } from "@/lib/contracts/limits";
import type { Stretch, StretchQuery } from "@/lib/contracts/operations/unlisted";
import type { Workspace } from "@/lib/contracts/operations/workspaces";
import { mapList, wholeList } from "@/lib/json";
import { encodeCursor } from "@/lib/operations/paging";
import { workspacePosition } from "@/lib/operations/workspaces/read";
import { ok, type SvixReply } from "./route";

export const pageFields = {
  // Svix lowers a larger limit too.
  limit: z.coerce
    .number<string>()
    .int()
    .min(1, "Must be 1 or more.")
    .transform((limit) => Math.min(limit, LIMITS.pageSize))
    .default(50),
  iterator: z.string().optional(),
};

export const orderField = z.enum(["ascending", "descending"], "Must be ascending or descending.");

interface PageQuery {
  limit: number;
  iterator?: string;
  order: z.output<typeof orderField>;
}

/** An iterator that starts with a minus asks for the page before it. */
export function stretchOf({ limit, iterator, order }: PageQuery): StretchQuery {
  const reversed = iterator?.startsWith("-") ?? false;
  const from = reversed ? iterator?.slice(1) : iterator;
  return { limit, from: from || undefined, ascending: (order === "ascending") !== reversed, reversed };
}

export function listReply<Item>(
  { reversed }: StretchQuery,
  { data, start, end, has_more }: Stretch<Item>,
  present: (item: Item) => unknown,
): SvixReply {
  const [first, last] = reversed ? [end, start] : [start, end];
  return ok({ data: mapList(data, present), iterator: last, prevIterator: first && `-${first}`, done: !has_more });
}

/** Reads a stretch from one of Hookline's own lists, whose cursors name an item's position. */
export async function stretchOfList<Item>(
  { limit, from, ascending, reversed }: StretchQuery,
  list: (input: { limit: number; cursor?: string; order: "newest" | "oldest" }) => Promise<Page<Item>>,
  positionOf: (item: Item) => string,
): Promise<Stretch<Item>> {
  const page = await list({ limit, cursor: from && encodeCursor(from), order: ascending ? "oldest" : "newest" });
  const data = await wholeList(page.data);
  const [start = null, end = null] = [data[0], data.at(-1)].map((item) => item && positionOf(item));
  return { data: reversed ? data.toReversed() : data, start, end, has_more: page.next_cursor !== null };
}

/** Callers choose the ids of workspaces, so a place in their list has a time as well. */
export function positionOfWorkspace({ id, created_at }: Workspace): string {
  return workspacePosition({ id, createdAt: Date.parse(created_at) });
}
