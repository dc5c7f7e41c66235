import { rawJson } from "./raw-json";
import { childKey, OPEN_ARRAY, OPEN_OBJECT, type Reading, Scanner } from "./scanner";
import { type Steps, withoutPauses } from "./steps";

/** Keys and array indexes from the root down. "*" matches any of them. */
export type JsonPath = readonly string[];

interface ParseOptions {
  /** The values at these paths come back as `RawJson`. */
  rawAt?: readonly JsonPath[];
  /** Counts from the root of each raw value, and from the root of the document elsewhere. */
  maxDepth?: number;
  /** Parsed, a value takes many times the memory of its text. A raw value counts as one. No limit by default. */
  maxValues?: number;
  /** A key is read in one step, unlike a value. No limit by default. */
  maxKeyLength?: number;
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

/** Undefined for a container that a path leads into, which is built child by child. */
function beginLeaf(scanner: Scanner, paths: readonly JsonPath[], depth: number, maxDepth: number): Reading | undefined {
  if (paths.some((path) => path.length === depth)) return scanner.begin("compact", maxDepth, 0);
  const opener = scanner.peek();
  const isContainer = opener === OPEN_OBJECT || opener === OPEN_ARRAY;
  return isContainer && paths.length > 0 ? undefined : scanner.begin("written", maxDepth, depth);
}

/** An escaped backslash, which stays, or an escape that JSON does not need. */
const NEEDLESS_ESCAPE = /\\(?:\\|\/|u(?!00[0-7])[\da-fA-F]{4})/g;
const ESCAPED_KEY = /\\[/u][^"\\]*"\s*:/;

/**
 * On Node.js 24, JSON.parse can take a key with an escape for one with a backslash that any earlier call has seen.
 * Python and PHP escape accents and slashes by default, so those are spelled out first.
 */
function withPlainKeys(text: string): string {
  if (text.startsWith('"') || !ESCAPED_KEY.test(text)) return text;
  return text.replace(NEEDLESS_ESCAPE, (escape) => {
    if (escape.length > 2) return String.fromCharCode(Number.parseInt(escape.slice(2), 16));
    return escape === "\\/" ? "/" : escape;
  });
}

function valueOf({ form }: Reading, text: string): unknown {
  return form === "compact" ? rawJson(text) : JSON.parse(withPlainKeys(text));
}

// Recurses only along the paths, so the caller, not the input, bounds the call stack.
function* readContainer(scanner: Scanner, paths: readonly JsonPath[], depth: number, maxDepth: number): Steps<unknown> {
  const container: unknown[] | Record<string, unknown> = scanner.peek() === OPEN_ARRAY ? [] : {};
  const closer = scanner.open(maxDepth, depth);
  for (let index = 0, more = closer !== 0; more; more = scanner.hasNextChild(closer)) {
    const key = childKey(scanner.readName(closer, index++));
    const below = pathsThrough(paths, depth, key);
    const leaf = beginLeaf(scanner, below, depth + 1, maxDepth);
    const value = leaf
      ? valueOf(leaf, scanner.readIfShort(leaf) ?? (yield* scanner.readRest(leaf)))
      : yield* readContainer(scanner, below, depth + 1, maxDepth);
    if (Array.isArray(container)) container.push(value);
    else setMember(container, key, value);
    if (scanner.isPauseDue()) yield;
  }
  return container;
}

/** As `JSON.parse`, with errors that name their cause, a limit on nesting, and chosen values kept as text. */
export function parseJson(text: string, options: ParseOptions = {}): unknown {
  return withoutPauses(parseInSteps(text, options));
}

export function* parseInSteps(text: string, options: ParseOptions): Steps<unknown> {
  const scanner = new Scanner(text, options.maxValues, options.maxKeyLength);
  const { rawAt = [], maxDepth = DEFAULT_MAX_DEPTH } = options;
  const leaf = beginLeaf(scanner, rawAt, 0, maxDepth);
  const value = leaf
    ? valueOf(leaf, scanner.readIfShort(leaf) ?? (yield* scanner.readRest(leaf)))
    : yield* readContainer(scanner, rawAt, 0, maxDepth);
  scanner.expectEnd();
  return value;
}
