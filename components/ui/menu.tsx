"use client";

import clsx from "clsx";
import { Check } from "lucide-react";
import Link from "next/link";
import * as Primitive from "radix-ui/dropdown-menu";
import { type ReactElement, type ReactNode, useRef, useState } from "react";

const ITEM =
  "flex min-h-7.5 cursor-pointer items-center gap-2 rounded-md px-2 outline-none select-none data-disabled:opacity-50 data-highlighted:bg-hover [&_svg]:size-3.5 [&_svg]:shrink-0";

interface MenuProps {
  trigger: ReactElement;
  align?: "start" | "end";
  children: ReactNode;
}

export function Menu({ trigger, align = "end", children }: MenuProps): ReactNode {
  const button = useRef<HTMLButtonElement>(null);
  const [container, setContainer] = useState<Element | null>(null);
  // Inside its trigger's landmark or dialog, the menu stays where a screen reader expects it.
  const findContainer = (): void => setContainer(button.current?.closest("[role=dialog], main, aside, header") ?? null);
  return (
    <Primitive.Root modal={false} onOpenChange={findContainer}>
      <Primitive.Trigger ref={button} asChild>
        {trigger}
      </Primitive.Trigger>
      <Primitive.Portal container={container}>
        <Primitive.Content
          align={align}
          sideOffset={4}
          collisionPadding={8}
          // React bubbles events out of portals, and a menu often sits in a row that can be clicked.
          onClick={(event) => event.stopPropagation()}

          className="z-50 max-h-(--radix-dropdown-menu-content-available-height) max-w-72 min-w-44 overflow-y-auto rounded-lg border bg-surface p-1 text-sm font-normal text-ink shadow-overlay outline-none"
        >
          {children}
        </Primitive.Content>
      </Primitive.Portal>
    </Primitive.Root>
  );
}

interface MenuItemProps {
  icon?: ReactNode;
  danger?: boolean;
  disabled?: boolean;
  href?: string;
  onSelect?: () => void;
  children: ReactNode;
}

export function MenuItem({ icon, danger, disabled, href, onSelect, children }: MenuItemProps): ReactNode {
  function select({ target }: Event): void {
    // A dialog that this opens returns focus to what had it, and the item will be gone by then.
    const triggerId = (target as Element).closest("[role=menu]")?.getAttribute("aria-labelledby");
    document.getElementById(triggerId ?? "")?.focus();
    onSelect?.();
  }

  const content = (
    <>
      {icon}
      {children}
    </>
  );
  return (
    <Primitive.Item
      disabled={disabled}
      onSelect={select}
      asChild
      className={clsx(ITEM, danger ? "text-danger" : "[&_svg]:text-muted")}
    >
      {href ? <Link href={href}>{content}</Link> : <div>{content}</div>}
    </Primitive.Item>
  );
}

interface MenuChoicesProps<Value extends string> {
  value: Value;
  onChange: (value: Value) => void;
  options: readonly { value: Value; label: string }[];
}

export function MenuChoices<Value extends string>({ value, onChange, options }: MenuChoicesProps<Value>): ReactNode {
  return (
    <Primitive.RadioGroup value={value}>
      {options.map((option) => (
        <Primitive.RadioItem
          key={option.value}
          value={option.value}
          onSelect={() => onChange(option.value)}
          className={ITEM}
        >
          <span className="flex-1 truncate">{option.label}</span>
          <Primitive.ItemIndicator>
            <Check className="text-accent-text" />
          </Primitive.ItemIndicator>
        </Primitive.RadioItem>
      ))}
    </Primitive.RadioGroup>
  );
}

export function MenuSeparator(): ReactNode {
  return <Primitive.Separator className="-mx-1 my-1 h-px bg-line" />;
}
