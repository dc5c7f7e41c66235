import { expect, it } from "vitest";
import { Keyring } from "./keyring";

const keyring = new Keyring("a".repeat(32));

it("opens what it sealed, which differs each time", () => {
  const sealed = keyring.seal("whsec_é😀", "wh_1");
  expect(keyring.open(sealed, "wh_1")).toBe("whsec_é😀");
  expect(keyring.seal("whsec_é😀", "wh_1")).not.toBe(sealed);
});

it("opens nothing under another key, for another row, or after a change", () => {
  const sealed = keyring.seal("a long enough secret", "wh_1");
  const changed = sealed.slice(0, 50) + (sealed[50] === "A" ? "B" : "A") + sealed.slice(51);
  expect(() => new Keyring("b".repeat(32)).open(sealed, "wh_1")).toThrow("unable to authenticate");
  expect(() => keyring.open(sealed, "wh_2")).toThrow("unable to authenticate");
  expect(() => keyring.open(changed, "wh_1")).toThrow("unable to authenticate");
});
