import { rawJson } from "./raw-json";
import { childKey, OPEN_ARRAY, OPEN_OBJECT, Scanner } from "./scanner";

/** Keys and array indexes from the root down. "*" matches any of them. */
export type JsonPath = readonly string[];

export interface ParseOptions {
  /** The values at these paths come back as `RawJson`. */
  rawAt?: readonly JsonPath[];
  /** Counts from the root of each raw value, and from the root of the document elsewhere. */
  maxDepth?: number;
  /** Parsed, a value takes many times the memory of its text. A raw value counts as one. No limit by default. */
  maxValues?: number;
}

const DEFAULT_MAX_DEPTH = 100;

function pathsThrough(paths: readonly JsonPath[], depth: number, key: string): JsonPath[] {
  return paths.filter((path) => path[depth] === key || path[depth] === "*");
}

function setMember(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key === "__proto__") {
    Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
  } else {
    object[key] = value;
  }
}

// Recurses only along the paths, so the caller, not the input, bounds the call stack.
function readValue(scanner: Scanner, paths: readonly JsonPath[], depth: number, maxDepth: number): unknown {
  if (paths.some((path) => path.length === depth)) return rawJson(scanner.readCompact(maxDepth));
  const opener = scanner.peek();
  if (paths.length === 0 || (opener !== OPEN_OBJECT && opener !== OPEN_ARRAY)) {
    return JSON.parse(scanner.readAsWritten(maxDepth, depth));
  }
  const container: unknown[] | Record<string, unknown> = opener === OPEN_ARRAY ? [] : {};
  scanner.eachChild(maxDepth, depth, (name) => {
    const key = childKey(name);
    const value = readValue(scanner, pathsThrough(paths, depth, key), depth + 1, maxDepth);
    if (Array.isArray(container)) container.push(value);
    else setMember(container, key, value);
  });
  return container;
}

/** As `JSON.parse`, with errors that name their cause, a limit on nesting, and chosen values kept as text. */
export function parseJson(text: string, options: ParseOptions = {}): unknown {
  const scanner = new Scanner(text, options.maxValues);
  const value = readValue(scanner, options.rawAt ?? [], 0, options.maxDepth ?? DEFAULT_MAX_DEPTH);
  scanner.expectEnd();
  return value;
}
