import { mkdirSync, writeFileSync } from "node:fs";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { temporaryFolder } from "@/testing/temporary-folder";
import { loadEnvFile } from "./env-file";

const TEXT = '# A comment\nFIRST_VARIABLE=one\n\nexport SECOND_VARIABLE="é # two"\n';
const loaded = () => [process.env.FIRST_VARIABLE, process.env.SECOND_VARIABLE];
let file: string;

beforeEach(() => {
  file = `${temporaryFolder()}/.env`;
  for (const name of ["FIRST_VARIABLE", "SECOND_VARIABLE"]) vi.stubEnv(name, undefined);
});
afterEach(() => vi.unstubAllEnvs());

it.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with CRLF", Buffer.from(TEXT.replaceAll("\n", "\r\n"))],
  ["UTF-8 with a byte-order mark before a name", Buffer.from(`\uFEFF${TEXT.replace("# A comment\n", "")}`)],
  ["PowerShell's UTF-16", Buffer.from(`\uFEFF${TEXT.replaceAll("\n", "\r\n")}`, "utf16le")],
])("reads a file in %s", (_encoding, bytes) => {
  writeFileSync(file, bytes);
  loadEnvFile(file);
  expect(loaded()).toEqual(["one", "é # two"]);
});

it("lets the environment win", () => {
  vi.stubEnv("FIRST_VARIABLE", "mine");
  writeFileSync(file, TEXT);
  loadEnvFile(file);
  expect(loaded()).toEqual(["mine", "é # two"]);
});

it("does without a file, and with an empty one", () => {
  loadEnvFile(file);
  writeFileSync(file, "");
  loadEnvFile(file);
  expect(loaded()).toEqual([undefined, undefined]);
});

it("refuses a file in a legacy encoding, which would change a password silently", () => {
  writeFileSync(file, Buffer.from(TEXT, "latin1"));
  expect(() => loadEnvFile(file)).toThrow(`${file} cannot be read. Save it as UTF-8.`);
});

it("names a file that cannot be read", () => {
  mkdirSync(file);
  expect(() => loadEnvFile(file)).toThrow(`${file} cannot be read.`);
});
