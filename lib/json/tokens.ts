import { brokenEscape, brokenString, syntaxError, unexpected } from "./diagnosis";

// Each function here takes the index of a token's first character and returns the index after its last.
// Character codes are literals: imported constants would cost a look-up per character once bundled.

const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;

export function skipBlanks(text: string, start: number): number {
  let at = start;
  for (; at < text.length; at += 1) {
    const code = text.charCodeAt(at);
    if (code !== 0x20 && code !== 0x0a && code !== 0x0d && code !== 0x09) break;
  }
  return at;
}

export function skipString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length) {
    const code = text.charCodeAt(at);
    if (code === 0x22 /* " */) return at + 1;
    if (code === 0x5c /* \ */) {
      ESCAPE.lastIndex = at;
      if (!ESCAPE.test(text)) throw brokenEscape(text, at);
      at = ESCAPE.lastIndex;
    } else if (code < 0x20) {
      break;
    } else {
      at += 1;
    }
  }
  throw brokenString(text, start, at);
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

function skipDigits(text: string, start: number, place: string): number {
  let at = start;
  while (at < text.length && isDigit(text.charCodeAt(at))) at += 1;
  if (at === start) throw syntaxError(text, start, `a number needs a digit ${place}`);
  return at;
}

function skipNumber(text: string, start: number): number {
  const first = text.charCodeAt(start) === 0x2d /* - */ ? start + 1 : start;
  let at = skipDigits(text, first, "after its minus sign");
  if (at > first + 1 && text.charCodeAt(first) === 0x30) {
    throw syntaxError(text, start, "a number cannot have a leading zero; put it in double quotes to keep the zero");
  }
  if (text.charCodeAt(at) === 0x2e /* . */) at = skipDigits(text, at + 1, "after its decimal point");
  if ((text.charCodeAt(at) | 0x20) === 0x65 /* e or E */) {
    const sign = text.charCodeAt(at + 1);
    at = skipDigits(text, sign === 0x2b || sign === 0x2d ? at + 2 : at + 1, "in its exponent");
  }
  return at;
}

/** Skips a number, `true`, `false` or `null`. */
export function skipLiteral(text: string, start: number): number {
  const code = text.charCodeAt(start);
  if (isDigit(code) || (code === 0x2d && text[start + 1] !== "I")) return skipNumber(text, start);
  if (text.startsWith("true", start) || text.startsWith("null", start)) return start + 4;
  if (text.startsWith("false", start)) return start + 5;
  throw unexpected(text, start, "value");
}

/** Drops the white space between the tokens of valid JSON. */
export function dropBlanks(text: string): string {
  const pieces: string[] = [];
  let joined = "";
  let pieceStart = 0;
  let at = 0;
  while (at < text.length) {
    const code = text.charCodeAt(at);
    if (code === 0x22) {
      at = skipString(text, at);
    } else if (code <= 0x20) {
      pieces.push(text.slice(pieceStart, at));
      // Millions of small pieces would take many times the memory of the text.
      if (pieces.length === 4096) joined += pieces.splice(0).join("");
      at = pieceStart = skipBlanks(text, at);
    } else {
      at += 1;
    }
  }
  pieces.push(text.slice(pieceStart));
  return joined + pieces.join("");
}
