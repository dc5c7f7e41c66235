"use client";

import { Fragment, type ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { type EventType, textOrNull } from "@/lib/contracts/event-type";
import type { EventTypeGroup } from "./grouping";

interface EventTypeTableProps {
  groups: EventTypeGroup[];
  onOpen: (type: EventType) => void;
}

function Row({ type, onOpen }: { type: EventType; onOpen: () => void }): ReactNode {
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
        {type.description}
      </Td>
      <Td align="right" className="space-x-1">
        {type.built_in && <Badge>Built in</Badge>}
        {textOrNull(type.schema) && <Badge tone="accent">Schema</Badge>}
        {!type.built_in && textOrNull(type.sample) && <Badge className="max-sm:hidden">Sample</Badge>}
      </Td>
    </Tr>
  );
}

export function EventTypeTable({ groups, onOpen }: EventTypeTableProps): ReactNode {
  const head = (
    <>
      <Th>Name</Th>
      <Th hideBelow="md">Description</Th>
      <Th srOnly>Details</Th>
    </>
  );
  return (
    <Table label="Event types" head={head}>
      {groups.map(({ group, types }) => (
        <Fragment key={group}>
          <tr className="border-t bg-subtle">
            <th scope="colgroup" colSpan={3} className="h-8 px-3 text-left text-xs font-semibold wrap-anywhere sm:px-4">
              {group} <span className="ml-1 font-normal text-muted">{types.length}</span>
            </th>
          </tr>
          {types.map((type) => (
            <Row key={type.name} type={type} onOpen={() => onOpen(type)} />
          ))}
        </Fragment>
      ))}
    </Table>
  );
}
