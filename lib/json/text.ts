import { childKey, OPEN_ARRAY, OPEN_OBJECT, Scanner } from "./scanner";
import type { Steps } from "./steps";

interface JsonMember {
  key: string;
  /** The key as written, with its quotes and escapes. */
  keyText: string;
  valueText: string;
}

/** Validates JSON and drops the white space between its tokens. Nothing else changes. */
export function compactJson(text: string): string {
  const scanner = new Scanner(text);
  const compact = scanner.readCompact();
  scanner.expectEnd();
  return compact;
}

/** The members of an object in their written order, duplicates included. Null when the text is no object. */
export function jsonMembers(text: string): JsonMember[] | null {
  const scanner = new Scanner(text);
  if (scanner.peek() !== OPEN_OBJECT) return null;
  const members: JsonMember[] = [];
  scanner.eachChild((name) => {
    members.push({ key: childKey(name), keyText: String(name), valueText: scanner.readCompact() });
  });
  scanner.expectEnd();
  return members;
}

/** The text of a member of an object, with its white space. Of duplicate keys the last wins. */
export function* memberAsWritten(text: string, key: string): Steps<string | undefined> {
  const scanner = new Scanner(text);
  let found: string | undefined;
  const closer = scanner.open(Infinity, 0);
  for (let index = 0, more = closer !== 0; more; more = scanner.hasNextChild(closer)) {
    const name = childKey(scanner.readName(closer, index++));
    const reading = scanner.begin("written", Infinity, 1);
    const value = scanner.readIfShort(reading) ?? (yield* scanner.readRest(reading));
    if (name === key) found = value;
  }
  return found;
}

function findAt(scanner: Scanner, path: readonly string[], depth: number): string | undefined {
  if (depth === path.length) return scanner.readCompact();
  const opener = scanner.peek();
  let found: string | undefined;
  if (opener === OPEN_OBJECT || opener === OPEN_ARRAY) {
    scanner.eachChild((name) => {
      if (childKey(name) === path[depth]) found = findAt(scanner, path, depth + 1);
      else scanner.readAsWritten();
    });
  } else {
    scanner.readAsWritten();
  }
  return found;
}

/** The text of the value at a path of keys and array indexes. Of duplicate keys the last wins, as in `JSON.parse`. */
export function jsonAt(text: string, path: readonly string[]): string | undefined {
  const scanner = new Scanner(text);
  const found = findAt(scanner, path, 0);
  scanner.expectEnd();
  return found;
}
