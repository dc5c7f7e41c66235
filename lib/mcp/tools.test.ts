import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { toolOf, toolOperations } from "./tools";

const tools = [...toolOperations.values()].map(toolOf);

it("lists each tool in docs/cli.md under its hint", () => {
  const page = readFileSync(new URL("../../docs/cli.md", import.meta.url), "utf8");
  const listed = (hint) =>
    new RegExp(`^\\| ${hint} .*`, "m")
      .exec(page)[0]
      .match(/\w+_\w+/g)
      .sort();
  const hinted = (readOnly, destructive) =>
    tools
      .filter(({ annotations }) => annotations.readOnlyHint === readOnly && annotations.destructiveHint === destructive)
      .map(({ name }) => name)
      .sort();
  expect(listed("Read-only")).toEqual(hinted(true, false));
  expect(listed("Adds only")).toEqual(hinted(false, false));
  expect(listed("Destructive")).toEqual(hinted(false, true));
});
