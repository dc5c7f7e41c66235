import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { accentVariables, contrast } from "./palette";

const stylesheet = readFileSync(new URL("../../app/globals.css", import.meta.url), "utf8");
const tokens = Object.fromEntries([...stylesheet.matchAll(/(--[\w-]+): (.+);/g)].map((match) => [match[1], match[2]]));
const BACKGROUNDS = ["--canvas", "--surface", "--subtle", "--hover", "--accent-soft"];

describe.each(["light", "dark"])("in the %s theme", (theme) => {
  const ratio = (palette, text, background) => {
    const pick = (name) => palette[name].match(/#[0-9a-f]{6}/g).at(theme === "light" ? 0 : -1);
    return contrast(pick(text), pick(background));
  };

  test("every text colour reaches AA on every background", () => {
    const texts = ["--ink", "--muted", "--accent-text", "--success", "--warning", "--danger"];
    const code = Object.keys(tokens).filter((name) => name.startsWith("--code-"));
    const backgrounds = [...BACKGROUNDS, "--success-soft", "--warning-soft", "--danger-soft"];
    const pairs = [...texts, ...code].flatMap((text) => backgrounds.map((background) => [text, background]));
    pairs.push(["--on-accent", "--accent"], ["--on-accent", "--danger-solid"]);
    expect(pairs.filter(([text, background]) => ratio(tokens, text, background) < 4.5)).toEqual([]);
  });

  test("any brand colour gives readable buttons and links", () => {
    const colours = fc.integer({ min: 0, max: 0xffffff }).map((value) => `#${value.toString(16).padStart(6, "0")}`);
    fc.assert(
      fc.property(colours, (colour) => {
        const palette = { ...tokens, ...accentVariables(colour) };
        expect(ratio(palette, "--on-accent", "--accent")).toBeGreaterThanOrEqual(4.5);
        for (const background of BACKGROUNDS) {
          expect(ratio(palette, "--accent-text", background)).toBeGreaterThanOrEqual(4.5);
        }
      }),
      { seed: 1, numRuns: 300, examples: [["#ffffff"], ["#ffff00"], ["#777777"]] },
    );
  });
});
