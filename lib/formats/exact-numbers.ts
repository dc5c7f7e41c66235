/** In valid JSON text, matches every string and every number, and so never a number inside a string. */
export const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** A double holds any 15 digits, so text without a longer run or an exponent needs no closer look. */
export function mayHoldInexactNumber(json: string): boolean {
  return /[\d.]{16}|\d[eE][+-]?\d{3}/.test(json);
}

/** A number's exact value: 0.digits times ten to the power. The digits have no zero at either end. */
export interface Decimal {
  sign: -1 | 0 | 1;
  digits: string;
  power: number;
}

export function decimalOf(number: string): Decimal {
  const [mantissa = "", exponent = "0"] = number.toLowerCase().replace(/^-/, "").split("e");
  const [whole = "", fraction = ""] = mantissa.split(".");
  const digits = whole + fraction;
  const first = digits.search(/[1-9]/);
  if (first < 0) return { sign: 0, digits: "", power: 0 };
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  const power = Number(exponent) + whole.length - first;
  return { sign: number.startsWith("-") ? -1 : 1, digits: digits.slice(first, end), power };
}

/** Negative, zero or positive, as for sorting. */
export function compareDecimals(a: Decimal, b: Decimal): number {
  if (a.sign !== b.sign) return a.sign - b.sign;
  if (a.power !== b.power) return a.sign * (a.power - b.power);
  return a.digits === b.digits ? 0 : a.sign * (a.digits < b.digits ? -1 : 1);
}

/** Whether JavaScript would write this JSON number back with the same value. */
export function survivesJavaScript(number: string): boolean {
  const value = Number(number);
  return Number.isFinite(value) && compareDecimals(decimalOf(String(value)), decimalOf(number)) === 0;
}
