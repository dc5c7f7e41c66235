"use client";

import { type LucideIcon, Monitor, Moon, Sun } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton } from "@/components/ui/icon-button";
import { Menu, MenuChoices } from "@/components/ui/menu";
import type { Theme } from "./theme";
import { useTheme } from "./theme-provider";

const ICONS: Record<Theme, LucideIcon> = { system: Monitor, light: Sun, dark: Moon };
const OPTIONS: { value: Theme; label: string }[] = [
  { value: "system", label: "System" },
  { value: "light", label: "Light" },
  { value: "dark", label: "Dark" },
];

export function ThemeToggle(): ReactNode {
  const { theme, setTheme } = useTheme();
  const Icon = ICONS[theme];
  return (
    <Menu trigger={<IconButton label="Theme" icon={<Icon />} />}>
      <MenuChoices value={theme} onChange={setTheme} options={OPTIONS} />
    </Menu>
  );
}
