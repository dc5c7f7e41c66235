import { expect, test } from "vitest";
import { ownPath } from "./sign-in";

test("a path of this site is kept, with its query", () => {
  expect(ownPath("/deliveries?status=failed&next=//a.test")).toBe("/deliveries?status=failed&next=//a.test");
});

test.each([
  undefined,
  "",
  "https://a.test",
  "//a.test",
  "/\\a.test",
  "/\t/a.test",
  "/.//a.test",
  "/a/..//a.test",
  "javascript:alert(1)",
])("%j leads to the start page", (next) => expect(ownPath(next)).toBe("/"));
