import { expect, test } from "vitest";
import { csvHeading, csvLines, type CsvValue } from "./csv";

const columns = { value: (value: CsvValue) => value, next: () => "end" };
const cellOf = (value: CsvValue) => csvLines(columns, [value]).replace(/,end\r\n$/, "");

test("the file starts with a byte-order mark and the headings", () => {
  expect(csvHeading(columns)).toBe("\uFEFFvalue,next\r\n");
});

test("each item is a line, and a missing value is an empty cell", () => {
  expect(csvLines(columns, ["é😀", 0, null, undefined])).toBe("é😀,end\r\n0,end\r\n,end\r\n,end\r\n");
});

test.each([
  ["a,b", '"a,b"'],
  ['say "hi"', '"say ""hi"""'],
  ["two\nlines", '"two\nlines"'],
  ["a;=1+1", '"a;=1+1"'],
])("%j stays in one cell", (text, cell) => {
  expect(cellOf(text)).toBe(cell);
});

test.each(["=1+1", "+1", "-1", "@SUM(A1)", "  =1+1", "＝1+1"])("the formula %j stays text", (formula) => {
  expect(cellOf(formula)).toBe(`'${formula}`);
});

test("a formula that needs quotes is marked as text inside them", () => {
  expect(cellOf('=HYPERLINK("x","y")')).toBe(`"'=HYPERLINK(""x"",""y"")"`);
  expect(cellOf("\t=1")).toBe(`"'\t=1"`);
});

test("numbers, and signs inside text, are left alone", () => {
  expect([cellOf(-5), cellOf("a=b-c")]).toEqual(["-5", "a=b-c"]);
});
