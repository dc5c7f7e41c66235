// Events are stored as they were published, so "é" may be stored as É or as \u00e9. Rather than decode every payload, a
// search spells the wanted text in every way, as a regular expression that both JavaScript and PostgreSQL can run.

export interface TextPattern {
  source: string;
  /** The text to search is JSON, in which a match must not begin inside an escape. */
  inJson: boolean;
  /** In lower case. A match holds one of them, unless it has an escaped ASCII character. Far cheaper to look for. */
  plainParts: string[];
}

interface TextExcerpt {
  before: string;
  text: string;
  after: string;
}

/** One character of JSON text, escaped or not. */
export const JSON_CHARACTER = String.raw`(?:[^\\]|\\[^u]|\\u....)`;

const ESCAPE = /\\(?:u[0-9a-fA-F]{4}|["\\/bfnrt])/g;
const ENDS_INSIDE_ESCAPE = /(?<=(?<!\\)(?:\\\\)*\\(?:u[0-9a-fA-F]{0,3})?)/y;
/** The places that are tried between two pauses, times the length of the pattern. */
const SLICE_COST = 4_000_000;
const AROUND = { before: 40, after: 100 };

function decodeEscapes(json: string): string {
  return json.replace(ESCAPE, (escape) => JSON.parse(`"${escape}"`) as string);
}

function literal(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

function inAnyCase(character: string): string[] {
  const upper = character.toUpperCase();
  // Greek has a second lower-case sigma, for the end of a word.
  const cases = [character, character.toLowerCase(), upper, upper.toLowerCase(), upper === "Σ" ? "ς" : character];
  return [...new Set(cases)].filter((one) => [...one].length === 1);
}

function unicodeEscapes(character: string): string {
  const digitsOf = (unit: string): string => unit.charCodeAt(0).toString(16).padStart(4, "0");
  const inBothCases = (digit: string): string => `[${digit}${digit.toUpperCase()}]`;
  return character.replace(/[^]/g, (unit) => `\\\\u${digitsOf(unit).replace(/[a-f]/g, inBothCases)}`);
}

function jsonSpellings(character: string): string[] {
  const short = character === "/" ? "\\/" : JSON.stringify(character).slice(1, -1);
  // A quote may be the JSON's own, as in "order":1042. A bare backslash is never a character.
  const plain = character === "\\" || character < " " ? [] : [character];
  return [...new Set([...plain, short])].map(literal).concat(unicodeEscapes(character));
}

/** Mail programs and chat tools turn spaces and quotes into typographic ones. */
function asTyped(text: string): string {
  return text
    .replace(/[\u00a0\u202f]/g, " ")
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"');
}

/** Of the printable ASCII characters that have no short escape. */
function longestPlainPart(text: string): string {
  const parts = text.split(/[^ -~]|["\\/]/);
  return parts.reduce((longest, part) => (part.length > longest.length ? part : longest)).toLowerCase();
}

/** Matches `wanted` in any letter case. */
export function textPattern(wanted: string, { inJson }: { inJson: boolean }): TextPattern {
  const pasted = decodeEscapes(wanted);
  // It may have been pasted from JSON with its escapes, and an accent may be a character of its own.
  const readings = [wanted, asTyped(wanted), ...(inJson && pasted.isWellFormed() ? [pasted] : [])];
  // Payloads are stored without the spaces that a formatted view shows.
  if (inJson)
    readings.push(
      asTyped(wanted)
        .replace(/"\s*:\s*/g, '":')
        .replace(/,\s+"/g, ',"'),
    );
  const texts = new Set(readings.flatMap((text) => [text, text.normalize("NFC"), text.normalize("NFD")]));
  const spell = (character: string): string =>
    `(?:${inAnyCase(character)
      .flatMap((one) => (inJson ? jsonSpellings(one) : literal(one)))
      .join("|")})`;
  const plainParts = [...new Set([...texts].map(longestPlainPart))];
  return { source: [...texts].map((text) => [...text].map(spell).join("")).join("|"), inJson, plainParts };
}

function isInsideEscape(json: string, index: number): boolean {
  ENDS_INSIDE_ESCAPE.lastIndex = index;
  return ENDS_INSIDE_ESCAPE.test(json);
}

export function textMatcher({ source, inJson }: Omit<TextPattern, "plainParts">): (text: string) => boolean {
  const expression = new RegExp(source, "g");
  return (text) => {
    expression.lastIndex = 0;
    for (let match = expression.exec(text); match; match = expression.exec(text)) {
      if (!inJson || !isInsideEscape(text, match.index)) return true;
      expression.lastIndex = match.index + 1;
    }
    return false;
  };
}

/** Finds the first match in JSON text, and what surrounds it. It pauses often, since a long pattern can be slow. */
export function excerptFinder({ source }: TextPattern): (json: string) => Generator<void, TextExcerpt | null> {
  const places = Math.ceil(SLICE_COST / source.length);
  const expression = new RegExp(`[^]{0,${places}}?(${source})`, "y");
  return function* (json) {
    for (let from = 0; from < json.length; yield) {
      expression.lastIndex = from;
      const matched = expression.exec(json)?.[1];
      const end = expression.lastIndex;
      const start = matched === undefined ? from + places : end - matched.length;
      if (matched !== undefined && !isInsideEscape(json, start)) return excerptOf(json, start, end);
      from = start + 1;
    }
    return null;
  };
}

function excerptOf(json: string, start: number, end: number): TextExcerpt {
  let from = Math.max(start - AROUND.before, 0);
  let to = Math.min(end + AROUND.after, json.length);
  while (isInsideEscape(json, from)) from++;
  while (isInsideEscape(json, to)) to--;
  const part = (first: number, last: number): string => decodeEscapes(json.slice(first, last)).toWellFormed();
  return {
    before: (from > 0 ? "…" : "") + part(from, start),
    text: part(start, end),
    after: part(end, to) + (to < json.length ? "…" : ""),
  };
}
