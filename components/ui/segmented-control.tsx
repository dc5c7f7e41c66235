"use client";

import clsx from "clsx";
import * as Primitive from "radix-ui/radio-group";
import type { ReactNode } from "react";

interface SegmentedControlProps<Value extends string> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
  options: readonly { value: Value; label: ReactNode }[];
  size?: "sm" | "md";
}

export function SegmentedControl<Value extends string>(props: SegmentedControlProps<Value>): ReactNode {
  return (
    <Primitive.Root
      aria-label={props.label}
      value={props.value}
      onValueChange={(value) => props.onChange(value as Value)}
      className="relative inline-flex w-fit max-w-full flex-wrap gap-0.5 rounded-md bg-hover p-0.5"
    >
      {props.options.map((option) => (
        <Primitive.Item
          key={option.value}
          value={option.value}
          className={clsx(
            "flex items-center gap-1.5 rounded-[5px] font-medium whitespace-nowrap text-muted hover:text-ink",
            "data-[state=checked]:bg-surface data-[state=checked]:text-ink data-[state=checked]:shadow-control",
            props.size === "sm" ? "h-6 px-2 text-xs" : "h-7 px-2.5 text-sm",
          )}
        >
          {option.label}
        </Primitive.Item>
      ))}
    </Primitive.Root>
  );
}
