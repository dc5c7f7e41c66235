import fc from "fast-check";
import { expect, test } from "vitest";
import { splitIntoChunks } from "./text-chunks";

test("chunks add up to the text, stay within their size and split no character", () => {
  const texts = fc.string({ unit: fc.constantFrom("a", "\n", "😀", '"'), maxLength: 80, size: "max" });
  fc.assert(
    fc.property(texts, fc.integer({ min: 2, max: 12 }), (text, size) => {
      const pieces = splitIntoChunks(text, size).map((chunk) => chunk.text);
      expect(pieces.join("")).toBe(text);
      expect(pieces.filter((piece) => piece.length > size || !piece.isWellFormed())).toEqual([]);
    }),
    { seed: 1 },
  );
});

test("only chunks of whole lines may be coloured", () => {
  expect(splitIntoChunks("ab\ncdefgh\nij", 4).map(({ text, wholeLines }) => [text, wholeLines])).toEqual([
    ["ab\n", true],
    ["cdef", false],
    ["gh\n", false],
    ["ij", true],
  ]);
});
