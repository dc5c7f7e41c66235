import { expect, test } from "vitest";
import { decodeJsonBytes } from "./index";

const utf32le = (text: string) =>
  Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0).buffer);
const encoders = {
  "UTF-8": (text: string) => Buffer.from(text),
  "UTF-16LE": (text: string) => Buffer.from(text, "utf16le"),
  "UTF-16BE": (text: string) => Buffer.from(text, "utf16le").swap16(),
  "UTF-32LE": utf32le,
  "UTF-32BE": (text: string) => utf32le(text).swap32(),
};

test.each(Object.entries(encoders))("%s is read with and without a mark, whatever is declared", (name, encode) => {
  for (const text of ['{"a":"é😀\ufffd"}', '"一"', "1"]) {
    for (const charset of [undefined, name, "utf-8", "utf-16"]) {
      expect(decodeJsonBytes(encode(text), charset)).toBe(text);
      expect(decodeJsonBytes(encode(`\ufeff${text}`), charset)).toBe(text);
    }
    expect(decodeJsonBytes(encode(`\ufeff${text}`), "iso-8859-1")).toBe(text);
  }
});

test.each([
  ["windows-1252", "80938594e99f", "€“…”éŸ"],
  ['"ISO-8859-1"', "e9", "é"],
  ["latin-1", "e9", "é"],
  ["iso-8859-15", "a4", "€"],
  ["windows-1251", "c4e0", "Да"],
  ["Shift_JIS", "93fa967b", "日本"],
  ["us-ascii", "c3a9", "é"],
])("the declared charset %s is obeyed", (charset, hex, text) => {
  expect(decodeJsonBytes(Buffer.from(`22${hex}22`, "hex"), charset)).toBe(`"${text}"`);
});

test.each([
  ["undeclared Latin-1", "22c3a9e922", "not valid UTF-8 at byte offset 3 (0xE9)"],
  ["a cut character", "22f09f98", "not valid UTF-8 at byte offset 1"],
  ["an overlong form", "22c0af22", "not valid UTF-8 at byte offset 1"],
  ["an encoded surrogate", "22eda08022", "not valid UTF-8 at byte offset 1"],
  ["half a pair in UTF-16", "220000d82200", "not valid UTF-16LE at byte offset 2"],
  ["an odd length in UTF-16", "2200220020", "not valid UTF-16LE at byte offset 4"],
  ["too high a number in UTF-32", "2200000000001100", "not valid UTF-32LE at byte offset 4"],
  ["gzip", "1f8b0800", "gzip"],
])("%s is an error with its position", (_, hex, cause) => {
  const error = expect.objectContaining({ kind: "encoding", message: expect.stringContaining(cause) });
  expect(() => decodeJsonBytes(Buffer.from(hex, "hex"))).toThrow(error);
});

test("an unknown charset is named", () => {
  expect(() => decodeJsonBytes(Buffer.from("{}"), "klingon")).toThrow('"klingon" is not known');
});

test("the position is exact anywhere in a long input", () => {
  for (const before of [4090, 4093, 4094, 4095, 4096, 8191, 100_000]) {
    for (const after of ["", "a".repeat(5000)]) {
      const bytes = Buffer.concat([
        Buffer.from(`${"a".repeat(before - 4)}😀`),
        Buffer.of(0xf0, 0x9f),
        Buffer.from(after),
      ]);
      expect(() => decodeJsonBytes(bytes)).toThrow(`byte offset ${before} (0xF0)`);
    }
  }
});
