export type CsvValue = string | number | null | undefined;

/** Each column's heading, and how to read it from an item. */
export type CsvColumns<Item> = Record<string, (item: Item) => CsvValue>;

/** Without it Excel reads the file in a local code page. */
const BYTE_ORDER_MARK = "\uFEFF";

// A spreadsheet runs such a cell even when it is quoted. Some take the full-width signs too.
const FORMULA_START = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

function cell(value: CsvValue): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = FORMULA_START.test(value) ? `'${value}` : value;
  // Where the list separator is a semicolon or a tab, an unquoted one would start a new cell.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function line(values: CsvValue[]): string {
  return `${values.map(cell).join(",")}\r\n`;
}

export function csvHeading<Item>(columns: CsvColumns<Item>): string {
  return BYTE_ORDER_MARK + line(Object.keys(columns));
}

export function csvLines<Item>(columns: CsvColumns<Item>, items: readonly Item[]): string {
  const readers = Object.values(columns);
  return items.map((item) => line(readers.map((read) => read(item)))).join("");
}
