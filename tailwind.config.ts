import type { Config } from "tailwindcss";

/** The values live in app/globals.css, once for both themes, so no component needs a `dark:` variant. */
const COLOUR_TOKENS: string[] = [
  ...["canvas", "surface", "subtle", "hover", "scrim"],
  ...["ink", "muted", "line", "line-strong"],
  ...["accent", "accent-text", "accent-soft", "on-accent"],
  ...["success", "success-soft", "warning", "warning-soft", "danger", "danger-soft", "danger-solid"],
  ...["chart-success", "chart-failure", "chart-pending"],
  ...["code-key", "code-string", "code-number", "code-literal"],
];

const config: Config = {
  content: ["./app/**/*.tsx", "./components/**/*.{ts,tsx}"],
  theme: {
    extend: {
      colors: Object.fromEntries(COLOUR_TOKENS.map((name) => [name, `var(--${name})`])),
      fontFamily: {
        sans: ["Inter Variable", "system-ui", "sans-serif"],
        mono: ["JetBrains Mono Variable", "ui-monospace", "monospace"],
      },
      fontSize: {
        xs: ["0.75rem", "1.125rem"],
        sm: ["0.8125rem", "1.25rem"],
        base: ["0.875rem", "1.375rem"],
      },
      boxShadow: {
        control: "0 1px 1px rgb(16 20 28 / 0.05)",
        overlay: "0 12px 32px rgb(16 20 28 / 0.16), 0 2px 6px rgb(16 20 28 / 0.08)",
      },
      // Movement only: text keeps its full contrast from the first frame.
      keyframes: {
        rise: { from: { transform: "translateY(6px)" } },
        "slide-left": { from: { transform: "translateX(24px)" } },
      },
      animation: {
        rise: "rise 120ms ease-out",
        "slide-left": "slide-left 140ms ease-out",
      },
    },
  },
};

export default config;
