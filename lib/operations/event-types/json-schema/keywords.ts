import type { ErrorObject, FuncKeywordDefinition } from "ajv";
import { compareDecimals, type Decimal } from "@/lib/formats/exact-numbers";
import type { NumberTable } from "./number-table";

type Keyword = FuncKeywordDefinition & { keyword: string };

const BOUNDS: [keyword: string, words: string, holds: (order: number) => boolean][] = [
  ["minimum", "at least", (order) => order >= 0],
  ["maximum", "at most", (order) => order <= 0],
  ["exclusiveMinimum", "more than", (order) => order > 0],
  ["exclusiveMaximum", "less than", (order) => order < 0],
];

function isMultiple(value: Decimal, unit: Decimal): boolean {
  if (value.sign === 0) return true;
  const shift = value.power - value.digits.length - (unit.power - unit.digits.length);
  if (shift < 0) return false;
  // Further tens bring no factor of 2 or 5 that the unit could still lack.
  const tens = 10n ** BigInt(Math.min(shift, 4 * unit.digits.length));
  return (BigInt(value.digits) * tens) % BigInt(unit.digits) === 0n;
}

/** Equal JSON values, and only those, give equal text. */
function fingerprint(value: unknown): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(fingerprint).join()}]`;
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${fingerprint(member)}`);
  return `{${members.sort().join()}}`;
}

function rule<Data>(keyword: string, message: string, holds: (data: Data) => boolean): (data: Data) => boolean {
  const validate: { (data: Data): boolean; errors?: Partial<ErrorObject>[] } = (data) => {
    if (holds(data)) return true;
    validate.errors = [{ keyword, message, params: {} }];
    return false;
  };
  return validate;
}

/**
 * Replacements for Ajv's own keywords, which compare doubles (19.99 is no multiple of 0.01 there), take quadratic
 * time over `uniqueItems`, and throw on an object with a member called "valueOf".
 */
export function exactKeywords(numbers: () => NumberTable): Keyword[] {
  const oneOf = (keyword: string, values: unknown[]): ((data: unknown) => boolean) => {
    const allowed = new Set(values.map(fingerprint));
    const shown = values
      .slice(0, 10)
      .map((value) => (typeof value === "number" ? numbers().exact(value).text : fingerprint(value)));
    const message = `must be ${values.length > 1 ? "one of " : ""}${shown.join(", ")}${values.length > 10 ? ", …" : ""}`;
    return rule(keyword, message, (data) => allowed.has(fingerprint(data)));
  };
  return [
    ...BOUNDS.map(([keyword, words, holds]): Keyword => ({
      keyword,
      type: "number",
      compile(bound: number) {
        const exact = numbers().exact(bound);
        return rule(keyword, `must be ${words} ${exact.text}`, (data: number) => {
          const table = numbers();
          const isPlain = !table.standsIn(data) && !table.standsIn(bound);
          return holds(isPlain ? data - bound : compareDecimals(table.exact(data), exact));
        });
      },
    })),
    {
      keyword: "multipleOf",
      type: "number",
      compile(unit: number) {
        const exact = numbers().exact(unit);
        return rule("multipleOf", `must be a multiple of ${exact.text}`, (data: number) =>
          isMultiple(numbers().exact(data), exact),
        );
      },
    },
    {
      keyword: "uniqueItems",
      type: "array",
      compile: (isWanted: boolean) =>
        rule(
          "uniqueItems",
          "must not hold the same item twice",
          (items: unknown[]) => !isWanted || new Set(items.map(fingerprint)).size === items.length,
        ),
    },
    { keyword: "const", compile: (value: unknown) => oneOf("const", [value]) },
    { keyword: "enum", compile: (values: unknown[]) => oneOf("enum", values) },
  ];
}
