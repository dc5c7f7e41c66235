import type { FuncKeywordDefinition } from "ajv";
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

/** Ajv gathers the errors that a keyword makes itself in quadratic time, so each only has a verdict and a message. */
function rule<Schema, Data>(
  keyword: string,
  type: Keyword["type"],
  describe: (schema: Schema) => string,
  compile: (schema: Schema) => (data: Data) => boolean,
): Keyword {
  return { keyword, type, compile, errors: false, error: { message: ({ schema }) => describe(schema as Schema) } };
}

function isAmong(values: unknown[]): (data: unknown) => boolean {
  const allowed = new Set(values.map(fingerprint));
  return (data) => allowed.has(fingerprint(data));
}

/**
 * Replacements for Ajv's own keywords, which compare doubles (19.99 is no multiple of 0.01 there), take quadratic
 * time over `uniqueItems`, and throw on an object with a member called "valueOf".
 */
export function exactKeywords(numbers: () => NumberTable): Keyword[] {
  const show = (value: unknown): string =>
    typeof value === "number" ? numbers().exact(value).text : fingerprint(value);
  const compare = (data: number, bound: number): number => {
    const table = numbers();
    return table.standsIn(data) || table.standsIn(bound)
      ? compareDecimals(table.exact(data), table.exact(bound))
      : data - bound;
  };
  return [
    ...BOUNDS.map(([keyword, words, holds]) =>
      rule<number, number>(
        keyword,
        "number",
        (bound) => `must be ${words} ${show(bound)}`,
        (bound) => (data) => holds(compare(data, bound)),
      ),
    ),
    rule<number, number>(
      "multipleOf",
      "number",
      (unit) => `must be a multiple of ${show(unit)}`,
      (unit) => (data) => isMultiple(numbers().exact(data), numbers().exact(unit)),
    ),
    rule<boolean, unknown[]>(
      "uniqueItems",
      "array",
      () => "must not hold the same item twice",
      (isWanted) => (items) => !isWanted || new Set(items.map(fingerprint)).size === items.length,
    ),
    rule<unknown, unknown>(
      "const",
      undefined,
      (value) => `must be ${show(value)}`,
      (value) => isAmong([value]),
    ),
    rule<unknown[], unknown>(
      "enum",
      undefined,
      (values) => `must be one of ${values.slice(0, 10).map(show).join(", ")}${values.length > 10 ? ", …" : ""}`,
      isAmong,
    ),
  ];
}
