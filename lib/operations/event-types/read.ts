import type { Row } from "@/db/schema";
import type { Actor } from "@/lib/auth/actor";
import { EXAMPLE_EVENT_TYPE, mayBeOwnType, typeKeyOf } from "@/lib/contracts/event-patterns";
import type { EventType } from "@/lib/contracts/event-type";
import { LIMITS } from "@/lib/contracts/limits";
import { eventTypesGet, eventTypesList } from "@/lib/contracts/operations/event-types";
import { notFound } from "@/lib/contracts/problem";
import { rawJson } from "@/lib/json";
import { implement, type Implementation } from "../context";
import { decodeCursor, readPage } from "../paging";
import { builtInType, builtInTypes } from "./built-in";

export function presentEventType(row: Row<"eventTypes">): EventType {
  return {
    name: row.name,
    group: row.group ?? "",
    description: row.description,
    sample: rawJson(row.sample ?? "null"),
    schema: rawJson(row.schema ?? "null"),
    archived: row.archived,
    deprecated: row.deprecated,
    built_in: builtInTypes.includes(row),
  };
}

/** Customers are not shown the operator's first try, unless it has been given a description, or each other's types. */
export function isOffered(
  { key, description, addedBy }: Pick<Row<"eventTypes">, "key" | "description" | "addedBy">,
  actor: Actor,
): boolean {
  if (actor.kind !== "portal") return true;
  return addedBy === null ? key !== EXAMPLE_EVENT_TYPE || description !== "" : addedBy === actor.workspaceId;
}

/** A customer can still read an archived type, to which one of its webhooks may be subscribed. */
export function isListed(type: Parameters<typeof isOffered>[0] & { archived: boolean }, actor: Actor): boolean {
  return isOffered(type, actor) && !(type.archived && actor.kind === "portal");
}

/** A page of the largest samples and schemas would hold 96 MiB, so it ends when it is full. */
export function howManyFit(sizes: number[]): number | undefined {
  let bytes = 0;
  const firstBeyond = sizes.findIndex((size) => (bytes += size) > LIMITS.cataloguePageBytes);
  return firstBeyond === -1 ? undefined : firstBeyond;
}

export const listEventTypes: Implementation = implement(
  eventTypesList,
  ({ limit, cursor }, { services, owner, actor }) =>
    services.scans.run(owner, async ({ eventTypes }) => {
      const after = cursor ? decodeCursor(cursor) : "";
      const page = { cursor, limit: howManyFit(await eventTypes.sizesAfter(after, limit)) ?? limit };
      return readPage(page, {
        async read({ limit }) {
          const stored = await eventTypes.listAfter(after, limit);
          const isTaken = (key: string): boolean => mayBeOwnType(key) && stored.some((type) => type.key === key);
          return [...stored, ...builtInTypes.filter(({ key }) => key > after && !isTaken(key))].sort((a, b) =>
            a.key < b.key ? -1 : 1,
          );
        },
        positionOf: (row) => row.key,
        present: (rows) => rows.filter((row) => isListed(row, actor)).map(presentEventType),
      });
    }),
);

export const getEventType: Implementation = implement(eventTypesGet, async ({ name }, { services, actor }) => {
  const key = typeKeyOf(name);
  const row = (await builtInType(services, key)) ?? (await services.database.stores.eventTypes.get(key));
  if (!row || !isOffered(row, actor)) throw notFound("event type", name);
  return presentEventType(row);
});
