import fc from "fast-check";
import { expect, it } from "vitest";
import { decodeCursor, encodeCursor, readPage } from "./paging";

it("walks any list in pages of any size, with each item once and no empty last page", async () => {
  const names = fc.uniqueArray(fc.string({ minLength: 1, unit: "grapheme" }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(names, fc.integer({ min: 1, max: 5 }), async (unsorted, limit) => {
      const items = unsorted.toSorted().reverse();
      const source = {
        read: async (page) =>
          items.filter((item) => page.before === undefined || item < page.before).slice(0, page.limit),
        positionOf: (item) => item,
        present: (rows) => rows,
      };
      const pages = [await readPage({ limit }, source)];
      while (pages.at(-1).next_cursor) pages.push(await readPage({ limit, cursor: pages.at(-1).next_cursor }, source));
      expect(pages.flatMap((page) => page.data)).toEqual(items);
      expect(pages).toHaveLength(Math.ceil(items.length / limit));
    }),
    { seed: 1 },
  );
});

it("refuses a cursor that it did not make", () => {
  const forged = fc.oneof(fc.string(), fc.base64String(), fc.constant(encodeCursor("a\0")), fc.constant("evt_123"));
  fc.assert(
    fc.property(forged, (cursor) => void expect(() => decodeCursor(cursor)).toThrow("cursor: Must be the next_cursor")),
    { seed: 1 },
  );
});
