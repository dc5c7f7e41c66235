"use client";

import { createContext, type ReactNode, use, useMemo, useState } from "react";
import { type Theme, THEME_COOKIE } from "./theme";

interface ThemeChoice {
  theme: Theme;
  setTheme: (theme: Theme) => void;
}

const ONE_YEAR_SECONDS = 365 * 24 * 60 * 60;
const ThemeContext = createContext<ThemeChoice | null>(null);

/** The server reads the cookie, so the next page arrives in the right theme without a flash. */
function applyTheme(theme: Theme): void {
  document.documentElement.dataset.theme = theme;
  document.cookie = `${THEME_COOKIE}=${theme}; Path=/; Max-Age=${ONE_YEAR_SECONDS}; SameSite=Lax`;
}

export function ThemeProvider({ initial, children }: { initial: Theme; children: ReactNode }): ReactNode {
  const [theme, setTheme] = useState(initial);
  const choice = useMemo<ThemeChoice>(
    () => ({
      theme,
      setTheme: (next) => {
        applyTheme(next);
        setTheme(next);
      },
    }),
    [theme],
  );
  return <ThemeContext value={choice}>{children}</ThemeContext>;
}

export function useTheme(): ThemeChoice {
  const choice = use(ThemeContext);
  if (!choice) throw new Error("useTheme needs a ThemeProvider above it.");
  return choice;
}
