/** In valid JSON text, matches every string and every number, and so never a number inside a string. */
export const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** A double holds any 15 digits, so text without a longer run or an exponent needs no closer look. */
export function mayHoldInexactNumber(json: string): boolean {
  return /[\d.]{16}|\d[eE][+-]?\d{3}/.test(json);
}

/** One spelling for each value: the significant digits and the power of ten of the first. */
function canonical(number: string): string {
  const [mantissa = "", exponent = "0"] = number.toLowerCase().replace(/^-/, "").split("e");
  const [whole = "", fraction = ""] = mantissa.split(".");
  const digits = whole + fraction;
  const first = digits.search(/[1-9]/);
  if (first < 0) return "0";
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return `${digits.slice(first, end)}e${Number(exponent) + whole.length - first}`;
}

/** Whether JavaScript would write this JSON number back with the same value. */
export function survivesJavaScript(number: string): boolean {
  const value = Number(number);
  return Number.isFinite(value) && canonical(String(value)) === canonical(number);
}
