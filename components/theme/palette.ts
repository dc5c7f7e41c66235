const AA_CONTRAST = 4.5;
const WHITE = "#ffffff";
const BLACK = "#000000";

/** From app/globals.css: the page, and the background on which coloured text is hardest to read. */
const LIGHT = { surface: WHITE, hover: "#edeff3" };
const DARK = { surface: "#14171c", hover: "#232830" };

function channels(hex: string): number[] {
  return [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16));
}

function luminance(hex: string): number {
  const [red = 0, green = 0, blue = 0] = channels(hex)
    .map((channel) => channel / 255)
    .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** The WCAG contrast ratio of two `#rrggbb` colours. */
export function contrast(one: string, other: string): number {
  const levels = [luminance(one) + 0.05, luminance(other) + 0.05];
  return Math.max(...levels) / Math.min(...levels);
}

function mix(from: string, to: string, share: number): string {
  const target = channels(to);
  const mixed = channels(from).map((channel, index) => Math.round(channel + ((target[index] ?? 0) - channel) * share));
  return `#${mixed.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}

function readableOn(backgrounds: string[], colour: string, towards: string): string {
  for (let share = 0; share < 1; share += 0.04) {
    const candidate = mix(colour, towards, share);
    if (backgrounds.every((background) => contrast(candidate, background) >= AA_CONTRAST)) return candidate;
  }
  return towards;
}

/** The accent's CSS variables for any `#rrggbb` brand colour, adjusted until text stays readable in both themes. */
export function accentVariables(colour: string): Record<string, string> {
  const lightSoft = mix(LIGHT.surface, colour, 0.09);
  const darkSoft = mix(DARK.surface, colour, 0.16);
  const lightText = readableOn([LIGHT.hover, lightSoft], colour, BLACK);
  const darkText = readableOn([DARK.hover, darkSoft], colour, WHITE);
  return {
    "--accent": colour,
    "--on-accent": contrast(colour, WHITE) >= AA_CONTRAST ? WHITE : BLACK,
    "--accent-text": `light-dark(${lightText}, ${darkText})`,
    "--accent-soft": `light-dark(${lightSoft}, ${darkSoft})`,
  };
}
