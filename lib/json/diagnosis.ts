import { JsonError } from "./json-error";

/** What the scanner needed at the place where it stopped. */
type Expectation = "value" | "key" | "colon" | "comma or }" | "comma or ]" | "end";

const EXPECTED: Record<Expectation, string> = {
  value: "a value",
  key: "a key in double quotes",
  colon: 'a ":" after the key',
  "comma or }": 'a "," or "}"',
  "comma or ]": 'a "," or "]"',
  end: "the end",
};

const WORD = /^-?[\p{L}_$][\p{L}\p{N}_$]*/u;
const SMART_QUOTE = /[\u2018-\u201f\u00ab\u00bb]/;
const NOT_BLANK = /[^ \t\r\n]/;

function position(text: string, at: number): string {
  let line = 1;
  let lineStart = 0;
  // Not `indexOf`, whose calls add up to a long wait in a text of millions of line breaks.
  for (let index = 0; index < at; index += 1) {
    if (text.charCodeAt(index) !== 0x0a) continue;
    line += 1;
    lineStart = index + 1;
  }
  return `line ${line}, column ${at - lineStart + 1}`;
}

function codePointName(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
}

function describeCharacter(text: string, at: number): string {
  const code = text.codePointAt(at) ?? 0;
  if (code === 0x22) return "a double quote";
  if (code > 0x20 && code < 0x7f) return `"${String.fromCharCode(code)}"`;
  if (code === 0xfeff) return "a byte-order mark (U+FEFF)";
  if (code === 0xa0) return "a non-breaking space (U+00A0)";
  return `the character ${codePointName(code)}`;
}

function describeWord(word: string, expectation: "key" | "value"): string {
  if (expectation === "key") return `the key ${word} needs double quotes`;
  if (/^(-?Infinity|NaN|undefined|None|nil)$/.test(word)) return `${word} is not a JSON value; use null or a string`;
  if (/^(true|false|null)$/i.test(word)) return `${word} must be written in lower case`;
  return `expected a value but found ${word}; text needs double quotes`;
}

function describeUnexpected(text: string, at: number, expectation: Expectation): string {
  if (at >= text.length) return `the text ends where ${EXPECTED[expectation]} should follow`;
  const found = text.charAt(at);
  if (found === "#" || text.startsWith("//", at) || text.startsWith("/*", at)) return "comments are not allowed";
  if (text.startsWith("```", at)) return "a Markdown code fence is not part of JSON; remove it";
  if (expectation === "end") return `there is text after the value, starting with ${describeCharacter(text, at)}`;
  if (found === "'") return "single quotes are not allowed; use double quotes";
  if (SMART_QUOTE.test(found)) return `smart quotes (${found}) are not allowed; use straight double quotes`;
  if (expectation === "key" || expectation === "value") {
    const word = WORD.exec(text.slice(at, at + 40))?.[0];
    if (word !== undefined) return describeWord(word.toWellFormed(), expectation);
  }
  return `expected ${EXPECTED[expectation]} but found ${describeCharacter(text, at)}`;
}

export function syntaxError(text: string, at: number, cause: string): JsonError {
  return new JsonError("syntax", `Invalid JSON at ${position(text, at)}: ${cause}.`);
}

/** Names the mistake that a person most likely made, which is often not the token where scanning stopped. */
export function unexpected(text: string, at: number, expectation: Expectation): JsonError {
  if (!NOT_BLANK.test(text)) return new JsonError("syntax", "Invalid JSON: the input is empty.");
  const previous = text.slice(0, at).trimEnd().length - 1;
  if (text[previous] === "," && (text[at] === "}" || text[at] === "]")) {
    return syntaxError(text, previous, `a trailing comma is not allowed before "${text[at]}"`);
  }
  return syntaxError(text, at, describeUnexpected(text, at, expectation));
}

export function brokenString(text: string, start: number, at: number): JsonError {
  if (at >= text.length) return syntaxError(text, start, "this string has no closing quote");
  const code = text.charCodeAt(at);
  const name = code === 0x0a || code === 0x0d ? "a line break" : code === 0x09 ? "a tab" : codePointName(code);
  const escape = JSON.stringify(text.charAt(at)).slice(1, -1);
  return syntaxError(text, at, `unescaped control character (${name}) in a string; write it as ${escape}`);
}

export function brokenEscape(text: string, at: number): JsonError {
  if (text[at + 1] === "u") return syntaxError(text, at, "\\u must be followed by four hexadecimal digits");
  if (at + 1 >= text.length) return syntaxError(text, at, "the text ends inside an escape");
  const found = describeCharacter(text, at + 1);
  return syntaxError(text, at, `a backslash before ${found} is not a valid escape; write a backslash itself as \\\\`);
}

export function tooDeep(text: string, at: number, maxDepth: number): JsonError {
  return new JsonError("depth", `JSON is nested more than ${maxDepth} levels deep at ${position(text, at)}.`);
}

export function keyTooLong(text: string, at: number, maxLength: number): JsonError {
  return new JsonError(
    "size",
    `The key at ${position(text, at)} has more than ${maxLength.toLocaleString("en")} characters.`,
  );
}

export function tooMany(maxValues: number): JsonError {
  return new JsonError("size", `The JSON has more than ${maxValues.toLocaleString("en")} fields and list items.`);
}
