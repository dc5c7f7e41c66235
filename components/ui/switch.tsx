"use client";

import * as Primitive from "radix-ui/switch";
import type { ComponentProps, ReactNode } from "react";
import { ControlLabel, type Labelled } from "./control-label";

export function Switch({ label, hint, ...props }: ComponentProps<typeof Primitive.Root> & Labelled): ReactNode {
  return (
    <ControlLabel label={label} hint={hint}>
      {(attributes) => (
        <Primitive.Root
          {...attributes}
          {...props}
          className="h-4.5 w-8 shrink-0 rounded-full bg-muted/60 p-0.5 disabled:opacity-50 data-[state=checked]:bg-accent"
        >
          <Primitive.Thumb className="block size-3.5 rounded-full bg-white shadow-control transition-transform data-[state=checked]:translate-x-3.5" />
        </Primitive.Root>
      )}
    </ControlLabel>
  );
}
