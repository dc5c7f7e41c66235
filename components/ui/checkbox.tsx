"use client";

import { Check, Minus } from "lucide-react";
import * as Primitive from "radix-ui/checkbox";
import type { ComponentProps, ReactNode } from "react";
import { ControlLabel, type Labelled } from "./control-label";

interface CheckboxProps extends Omit<ComponentProps<typeof Primitive.Root>, "onCheckedChange">, Labelled {
  onCheckedChange: (checked: boolean) => void;
}

export function Checkbox({ label, hint, onCheckedChange, ...props }: CheckboxProps): ReactNode {
  const Mark = props.checked === "indeterminate" ? Minus : Check;
  return (
    <ControlLabel label={label} hint={hint}>
      {(attributes) => (
        <Primitive.Root
          {...attributes}
          {...props}
          onCheckedChange={(checked) => onCheckedChange(checked === true)}
          className="flex size-4 shrink-0 items-center justify-center rounded-sm border border-accent bg-accent text-on-accent disabled:opacity-50 data-[state=unchecked]:border-muted/70 data-[state=unchecked]:bg-surface"
        >
          <Primitive.Indicator>
            <Mark className="size-3" strokeWidth={3} />
          </Primitive.Indicator>
        </Primitive.Root>
      )}
    </ControlLabel>
  );
}
