import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { temporaryFolder } from "@/testing/temporary-folder";
import { readEvents } from "./event-input";
import { inBatches } from "./publish-batches";

const folder = temporaryFolder("events");
const ONE = '{"type":"a","data":{"id":9007199254740993,"name":"Zoë"}}';
const TWO = '{"type":"b","data":[1.0]}';

function read(content, options = {}, name = "in.json") {
  writeFileSync(join(folder, name), content);
  return readEvents(join(folder, name), options);
}

const dataOf = (events) => events.map(({ event }) => event.data.text);

describe("a file of events", () => {
  it.each([
    ["JSON Lines", `${ONE}\n${TWO}\n`, [1, 2]],
    ["CRLF with blank lines", `\r\n${ONE}\r\n \r\n${TWO}\r\n\r\n`, [2, 4]],
    ["CR alone", `${ONE}\r${TWO}`, [1, 2]],
    ["joined files with their byte-order marks", `\ufeff${ONE}\n\ufeff${TWO}\n\x1a`, [1, 2]],
    ["UTF-16", Buffer.from(`\ufeff${ONE}\r\n${TWO}`, "utf16le"), [1, 2]],
    ["an array", `[\n  ${ONE},\n\n  ${TWO}\n]`, [2, 4]],
    ["the body of a batch", `{\n  "events": [${ONE},\n${TWO}]\n}`, [2, 3]],
    ["indented objects, as jq prints them", `{\n  ${ONE.slice(1)}\n{\n  ${TWO.slice(1)}\n`, [1, 3]],
    ["a one-line event before an indented one", `${ONE}\n{\n  ${TWO.slice(1)}\n`, [1, 2]],
  ])("is read from %s", async (_name, content, lines) => {
    const events = await read(content);
    expect(dataOf(events)).toEqual(['{"id":9007199254740993,"name":"Zoë"}', "[1.0]"]);
    expect(events.map(({ line }) => line)).toEqual(lines);
  });

  it("holds data alone when a type is given", async () => {
    const options = { type: "a" };
    expect(dataOf(await read('[{"n":1},{"events":[2]}]', options))).toEqual(['{"n":1}', '{"events":[2]}']);
    expect(dataOf(await read("[1,2]\n[3]\n", options))).toEqual(["[1,2]", "[3]"]);
    expect(dataOf(await read("[1,2]\n", options, "in.jsonl"))).toEqual(["[1,2]"]);
  });

  it("gets the options' workspace and metadata where an event has none of its own", async () => {
    const own = '{"type":"a","data":1,"workspace":"own","metadata":{"env":"test"}}';
    const events = await read(`${ONE}\n${own}`, { workspace: "acme", metadata: { env: "prod", by: "cli" } });
    expect(events.map(({ event }) => [event.workspace, event.metadata])).toEqual([
      ["acme", { env: "prod", by: "cli" }],
      ["own", { env: "test", by: "cli" }],
    ]);
  });

  it("needs its code page named", async () => {
    const bytes = Buffer.from(ONE, "latin1");
    await expect(read(bytes)).rejects.toThrow("--encoding windows-1252");
    expect(dataOf(await read(bytes, { encoding: "windows-1252" }))[0]).toContain("Zoë");
  });

  it.each([
    ["a line that is cut short", `${ONE}\n{"type":"a","data":1\n${TWO}`, "line 2: Invalid JSON at column 21"],
    ["a first line that is cut short", `{"type":"a","data":1\n${TWO}\n${TWO}`, "line 1: Invalid JSON at column 21"],
    ["a comma after a line", `${ONE}\n${TWO},\n`, "line 2: Invalid JSON at column 26"],
    ["a trailing comma in an array", `[\n${ONE},\n${TWO},\n]`, "line 3: Invalid JSON at column 26: a trailing comma"],
    ["a bad type", `${ONE}\n\n{"type":"a b","data":1}`, "line 3: type: Must be"],
    ["an unknown field", `[${ONE},\n{"type":"a","data":1,"payload":1}]`, "line 2: payload: Unknown field."],
    ["a field beside a batch's events", `{"events":[${ONE}],"workspace":"acme"}`, "line 1: An event looks like"],
    ["data without a type", '{"order":1}', "give --type"],
    ["a built-in type", '{"type":"webhook.failed","data":1}', "raised by Hookline itself"],
    [
      "an event over the limit",
      `${ONE}\n{"type":"a","data":"${"x".repeat(2 ** 20)}"}`,
      "line 2: data: Is over the limit",
    ],
    ["nesting over the limit", `{"type":"a","data":${"[".repeat(101)}${"]".repeat(101)}}`, "line 1: JSON is nested"],
    ["nothing", "\n", "There is no event"],
  ])("is refused for %s", async (_name, content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  it("has its first ten bad lines named, and the rest counted", async () => {
    const { lines } = await read(`${ONE}\n${"oops\n".repeat(12)}`).catch((error) => error);
    expect(lines).toHaveLength(11);
    expect(lines.at(-1)).toBe("And 2 more lines. Nothing was sent.");
  });

  it("is cut into batches by count and by size", async () => {
    const sizes = async (content) => inBatches(await read(content, { type: "a" })).map((batch) => batch.length);
    expect(await sizes("1\n".repeat(2_001))).toEqual([1_000, 1_000, 1]);
    expect(await sizes(`"${"x".repeat(1_000_000)}"\n`.repeat(9))).toEqual([4, 4, 1]);
  });
});
