"use client";

import { type KeyboardEvent, type ReactNode, useEffect, useId, useRef, useState } from "react";
import { SearchInput } from "@/components/ui/input";

export interface Choice {
  key: string;
  content: ReactNode;
  onChoose: () => void;
}

interface ChoiceListProps {
  label: string;
  query: string;
  onQueryChange: (query: string) => void;
  choices: Choice[];
  /** Below the list: that it is loading, empty or cut short. */
  note?: ReactNode;
}

/** A search box over a list. The arrow keys move through the list while typing goes on. */
export function ChoiceList({ label, query, onQueryChange, choices, note }: ChoiceListProps): ReactNode {
  const id = useId();
  const [position, setPosition] = useState(0);
  const active = Math.min(position, choices.length - 1);

  // Enter can come right after a paste, before there is anything to choose.
  const awaited = useRef(false);
  useEffect(() => {
    if (!awaited.current || !choices[0]) return;
    awaited.current = false;
    choices[0].onChoose();
  }, [choices]);

  function onKeyDown(event: KeyboardEvent): void {
    awaited.current = active < 0 && event.key === "Enter";
    if (active < 0 || !["Enter", "ArrowDown", "ArrowUp"].includes(event.key)) return;
    event.preventDefault();
    if (event.key === "Enter") return choices[active]?.onChoose();
    const next = (active + (event.key === "ArrowDown" ? 1 : choices.length - 1)) % choices.length;
    setPosition(next);
    document.getElementById(`${id}-${next}`)?.scrollIntoView({ block: "nearest" });
  }

  return (
    <>
      <SearchInput
        label={label}
        role="combobox"
        aria-expanded={active >= 0}
        aria-controls={id}
        aria-activedescendant={active >= 0 ? `${id}-${active}` : undefined}
        maxLength={255}
        value={query}
        onKeyDown={onKeyDown}
        onChange={(event) => {
          awaited.current = false;
          setPosition(0);
          onQueryChange(event.target.value);
        }}
      />
      <ul id={id} role="listbox" aria-label="Results" hidden={active < 0} className="mt-3 max-h-96 overflow-y-auto">
        {choices.map((choice, index) => (
          <li
            key={choice.key}
            id={`${id}-${index}`}
            role="option"
            aria-selected={index === active}
            onPointerMove={() => setPosition(index)}
            onClick={choice.onChoose}
            className="flex h-8 cursor-pointer items-center gap-2.5 rounded-md px-2.5 aria-selected:bg-hover [&_svg]:size-3.5 [&_svg]:shrink-0"
          >
            {choice.content}
          </li>
        ))}
      </ul>
      <p role="status" className="mt-4 text-center wrap-anywhere text-muted empty:mt-0">
        {note}
      </p>
    </>
  );
}
