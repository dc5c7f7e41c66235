import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { inRoot } from "../support/steps.js";

const FOLDERS = ["app", "bench", "components", "db", "e2e", "lib", "scripts", "testing"];
const ENDINGS = ["", ".ts", ".tsx", "/index.ts"];

/** From each file to the files that it imports. */
type Graph = Map<string, string[]>;

function graphOf(sources: Map<string, string>): Graph {
  const graph: Graph = new Map();
  for (const [file, text] of sources) {
    const imported = ts.preProcessFile(text).importedFiles.flatMap(({ fileName: name }) => {
      if (!/^(\.|@\/)/.test(name)) return [];
      const path = name.startsWith("@/") ? name.slice(2) : join(dirname(file), name);
      return ENDINGS.map((ending) => join(path + ending)).find((candidate) => sources.has(candidate)) ?? [];
    });
    graph.set(file, imported);
  }
  return graph;
}

function cyclesOf(graph: Graph): string[] {
  const cycles: string[] = [];
  const visited = new Set<string>();
  function visit(file: string, path: string[]): void {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(" -> "));
    if (visited.has(file)) return;
    visited.add(file);
    for (const imported of graph.get(file) ?? []) visit(imported, [...path, file]);
  }
  for (const file of graph.keys()) visit(file, []);
  return cycles;
}

test("no file imports itself through others, not even for a type", () => {
  const files = FOLDERS.flatMap((folder) =>
    readdirSync(inRoot(folder), { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
  ).filter((file) => /\.(tsx?|js)$/.test(file));

  expect(cyclesOf(graphOf(new Map(files.map((file) => [file, readFileSync(inRoot(file), "utf8")]))))).toEqual([]);
});

test("a cycle is found through types, aliases, re-exports and lazy imports", () => {
  const [a, b, c] = [join("lib/a.ts"), join("lib/b/index.ts"), join("lib/c.tsx")];
  const sources = new Map([
    [a, `import "zod"; import type { B } from "@/lib/b";`],
    [b, `export * from "../c";`],
    [c, `await import("./a");`],
  ]);

  expect(cyclesOf(graphOf(sources))).toEqual([[a, b, c, a].join(" -> ")]);
});
