"use client";

import clsx from "clsx";
import { ChevronDown } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Checkbox } from "@/components/ui/checkbox";
import { matchesType } from "@/lib/contracts/event-patterns";
import type { EventType } from "@/lib/contracts/event-type";
import { deselect, select, wildcardFor } from "./selection";

interface EventGroupProps {
  name: string;
  types: EventType[];
  catalogue: string[];
  startOpen: boolean;
  patterns: string[];
  onChange: (patterns: string[]) => void;
}

export function EventGroup({ name, types, catalogue, startOpen, patterns, onChange }: EventGroupProps): ReactNode {
  const [toggled, setToggled] = useState<boolean>();
  const open = toggled ?? startOpen;
  const names = types.map((type) => type.name);
  const chosen = names.filter((type) => matchesType(patterns, type));

  function chooseGroup(checked: boolean): void {
    const wildcard = wildcardFor(names, catalogue);
    onChange(checked ? select(patterns, wildcard ? [wildcard] : names) : deselect(patterns, names, catalogue));
  }

  return (
    <div className="px-3 py-1">
      <div className="flex items-center gap-2">
        <div className="min-w-0 flex-1 py-1 font-medium">
          <Checkbox
            label={name}
            hint={
              types.every((type) => type.built_in) && (
                <span className="font-normal">These types are built in. “All events” does not include them.</span>
              )
            }
            checked={chosen.length === names.length || (chosen.length > 0 && "indeterminate")}
            onCheckedChange={chooseGroup}
          />
        </div>
        <button
          type="button"
          aria-expanded={open}
          onClick={() => setToggled(!open)}
          className="-mr-1.5 flex h-7 items-center gap-1 rounded-md px-1.5 text-xs text-muted tabular-nums hover:bg-hover"
        >
          {chosen.length} of {names.length}
          <span className="sr-only">in {name}</span>
          <ChevronDown className={clsx("size-3.5", open && "rotate-180")} />
        </button>
      </div>
      {open && (
        <div className="flex flex-col gap-1.5 pt-0.5 pb-1.5 pl-6.5">
          {types.map((type) => (
            <Checkbox
              key={type.name}
              label={<span className="font-mono text-xs">{type.name}</span>}
              hint={type.deprecated ? `Deprecated. ${type.description}` : type.description}
              checked={chosen.includes(type.name)}
              onCheckedChange={(checked) =>
                onChange(checked ? select(patterns, [type.name]) : deselect(patterns, [type.name], catalogue))
              }
            />
          ))}
        </div>
      )}
    </div>
  );
}
