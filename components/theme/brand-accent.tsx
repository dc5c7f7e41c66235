"use client";

import { useLayoutEffect } from "react";
import { accentVariables } from "./palette";

/** Replaces the accent with an operator's `#rrggbb` colour. Set on the root, so that dialogs and menus follow. */
export function BrandAccent({ color }: { color: string | null | undefined }): null {
  useLayoutEffect(() => {
    if (!color) return;
    const { style } = document.documentElement;
    const variables = Object.entries(accentVariables(color));
    for (const [name, value] of variables) style.setProperty(name, value);
    return () => variables.forEach(([name]) => style.removeProperty(name));
  }, [color]);
  return null;
}
