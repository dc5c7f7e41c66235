"use client";

import { Fragment, type ReactNode, useState } from "react";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { countOf } from "@/components/ui/quantities";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { type EventType, textOrNull } from "@/lib/contracts/event-type";
import type { EventTypeGroup } from "./grouping";

/** Thousands of rows take seconds to draw. */
const FIRST_SHOWN = 500;

interface EventTypeTableProps {
  groups: EventTypeGroup[];
  /** By type name, the workspace that added it. */
  addedBy: ReadonlyMap<string, string>;
  onOpen: (type: EventType) => void;
}

function Row({ type, addedBy, onOpen }: { type: EventType; addedBy?: string; onOpen: () => void }): ReactNode {
  return (
    <Tr onOpen={onOpen}>
      <Td className="max-md:w-full max-md:max-w-0">
        <button
          type="button"
          onClick={onOpen}
          className="block max-w-full truncate rounded-sm text-left font-mono text-xs font-medium md:w-64"
        >
          {type.name}
        </button>
        <p className="truncate text-xs text-muted md:hidden">{type.description}</p>
      </Td>
      <Td grow hideBelow="md" className="text-muted">
        {addedBy === undefined ? type.description : `First published in the workspace “${addedBy}”`}
      </Td>
      <Td align="right" className="space-x-1">
        {type.archived && <Badge>Archived</Badge>}
        {type.deprecated && <Badge tone="warning">Deprecated</Badge>}
        {type.built_in && <Badge>Built in</Badge>}
        {textOrNull(type.schema) && <Badge tone="accent">Schema</Badge>}
        {!type.built_in && textOrNull(type.sample) && <Badge className="max-sm:hidden">Sample</Badge>}
      </Td>
    </Tr>
  );
}

export function EventTypeTable({ groups, addedBy, onOpen }: EventTypeTableProps): ReactNode {
  const [showsAll, setShowsAll] = useState(false);
  const all = groups.flatMap(({ types }) => types);
  const shown = new Set(showsAll ? all : all.slice(0, FIRST_SHOWN));
  const head = (
    <>
      <Th>Name</Th>
      <Th hideBelow="md">Description</Th>
      <Th srOnly>Details</Th>
    </>
  );
  return (
    <>
      <Table label="Event types" head={head}>
        {groups
          .filter(({ types }) => types.some((type) => shown.has(type)))
          .map(({ group, types }) => (
            <Fragment key={group}>
              <tr className="border-t bg-subtle">
                <th
                  scope="colgroup"
                  colSpan={3}
                  className="h-8 px-3 text-left text-xs font-semibold wrap-anywhere sm:px-4"
                >
                  {group} <span className="ml-1 font-normal text-muted">{types.length}</span>
                </th>
              </tr>
              {types
                .filter((type) => shown.has(type))
                .map((type) => (
                  <Row key={type.name} type={type} addedBy={addedBy.get(type.name)} onOpen={() => onOpen(type)} />
                ))}
            </Fragment>
          ))}
      </Table>
      {shown.size < all.length && (
        <Button className="self-center" onClick={() => setShowsAll(true)}>
          Show all {countOf(all.length, "event type")}
        </Button>
      )}
    </>
  );
}
