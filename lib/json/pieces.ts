import { isRawJson } from "./raw-json";
import { STEP_LENGTH } from "./steps";
import { stringifyJson } from "./stringify";

// Registered symbols, because Next loads several copies of this module.
const PARTS: unique symbol = Symbol.for("hookline.listParts");
const NESTED: unique symbol = Symbol.for("hookline.nestedJson");

/** What a number, a key or a bracket counts as. */
const SMALL_VALUE_LENGTH = 16;

/** A list that is never in memory as a whole. Only `jsonPieces` can write it, and reads the parts anew each time. */
interface LazyList {
  readonly [PARTS]: () => AsyncIterable<readonly unknown[]>;
}

export function lazyList(parts: () => AsyncIterable<readonly unknown[]>): LazyList {
  return { [PARTS]: parts };
}

/** `map` for a list that may be a lazy one in an array's place. */
export function mapList<Item, Mapped>(list: Item[], map: (item: Item) => Mapped): Mapped[] {
  if (!(PARTS in list)) return list.map(map);
  const parts = (list as LazyList)[PARTS] as () => AsyncIterable<readonly Item[]>;
  const mapped = lazyList(async function* () {
    for await (const part of parts()) yield part.map(map);
  });
  return mapped as unknown as Mapped[];
}

/** Reads all of a list that may be a lazy one in an array's place. */
export async function wholeList<Item>(list: Item[]): Promise<Item[]> {
  if (!(PARTS in list)) return list;
  const items: unknown[] = [];
  for await (const part of (list as LazyList)[PARTS]()) items.push(...part);
  return items as Item[];
}

/** Stands for the string that holds this value's JSON text. */
export function nestedJson(value: unknown): object {
  return { [NESTED]: value, toJSON: () => stringifyJson(value) };
}

/** Gives false as soon as `visit` does. */
function everyLeaf(value: unknown, visit: (leaf: unknown) => boolean): boolean {
  if (typeof value !== "object" || value === null || PARTS in value) return visit(value);
  if (isRawJson(value)) return visit(value.text);
  if (NESTED in value) return everyLeaf(value[NESTED], visit);
  if (Array.isArray(value)) return value.every((item) => everyLeaf(item, visit));
  for (const key in value) if (!everyLeaf((value as Record<string, unknown>)[key], visit)) return false;
  return true;
}

/** Whether a value's JSON text is about this long at most. That of a lazy list never is. */
export function isShorterThan(length: number, value: unknown): boolean {
  let room = length;
  return everyLeaf(value, (leaf) => {
    room -= SMALL_VALUE_LENGTH + (typeof leaf === "string" ? leaf.length : 0);
    return room > 0 && (typeof leaf !== "object" || leaf === null);
  });
}

/** About how much memory a value holds. A long string that it repeats is held once. */
export function bytesHeldBy(value: unknown): number {
  let bytes = 0;
  let lastLong = "";
  everyLeaf(value, (leaf) => {
    bytes += SMALL_VALUE_LENGTH;
    if (typeof leaf !== "string" || leaf === lastLong) return true;
    if (leaf.length > STEP_LENGTH) lastLong = leaf;
    bytes += leaf.length;
    return true;
  });
  return bytes;
}

function* stringPieces(text: string): Generator<string> {
  yield '"';
  for (let start = 0, end: number; start < text.length; start = end) {
    // A surrogate pair stays in one piece, or its halves would be written as escapes.
    end = start + STEP_LENGTH + ((text.codePointAt(start + STEP_LENGTH - 1) ?? 0) > 0xffff ? 1 : 0);
    yield JSON.stringify(text.slice(start, end)).slice(1, -1);
  }
  yield '"';
}

async function* listPieces(parts: AsyncIterable<readonly unknown[]> | (readonly unknown[])[]): AsyncGenerator<string> {
  let before = "[";
  for await (const part of parts) {
    for (const item of part) {
      yield before;
      yield* smallPieces(item);
      before = ",";
    }
  }
  yield before === "[" ? "[]" : "]";
}

async function* smallPieces(value: unknown): AsyncGenerator<string> {
  if (isRawJson(value) || isShorterThan(STEP_LENGTH, value)) return yield stringifyJson(value);
  if (typeof value === "string") return yield* stringPieces(value);
  if (Array.isArray(value)) return yield* listPieces([value]);
  const object = value as object;
  if (PARTS in object) return yield* listPieces((object as LazyList)[PARTS]());
  if (NESTED in object) {
    yield '"';
    for await (const piece of jsonPieces(object[NESTED])) yield JSON.stringify(piece).slice(1, -1);
    return yield '"';
  }
  let before = "{";
  for (const [key, member] of Object.entries(object)) {
    if (member === undefined) continue;
    yield `${before}${JSON.stringify(key)}:`;
    yield* smallPieces(member);
    before = ",";
  }
  yield before === "{" ? "{}" : "}";
}

/** The text of `stringifyJson`, in pieces that are each a short step to make. */
export async function* jsonPieces(value: unknown): AsyncGenerator<string> {
  let text = "";
  for await (const piece of smallPieces(value)) {
    text += piece;
    if (text.length < STEP_LENGTH) continue;
    yield text;
    text = "";
  }
  if (text !== "") yield text;
}
