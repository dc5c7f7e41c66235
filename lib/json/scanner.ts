import { keyTooLong, tooDeep, tooMany, unexpected } from "./diagnosis";
import { STEP_LENGTH, type Steps, withoutPauses } from "./steps";
import { dropBlanks, skipBlanks, skipLiteral, skipStringPart } from "./tokens";

export const OPEN_OBJECT = 0x7b;
export const OPEN_ARRAY = 0x5b;
// In ASCII both closing brackets come two after their opening ones.
const TO_CLOSER = 2;
const CLOSE_OBJECT = OPEN_OBJECT + TO_CLOSER;
const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;

/** "compact" is as written, less the white space between tokens. */
type Form = "compact" | "written";

/** How far a value has been read. */
export interface Reading {
  readonly form: Form;
  readonly start: number;
  /** How many levels may be open at once, and the limit that an error names. */
  readonly room: number;
  readonly maxDepth: number;
  /** The closing brackets of the containers around the innermost open one. */
  readonly outer: number[];
  /** That of the innermost open container, or 0. */
  closer: number;
  /** Those passed, containers included. */
  values: number;
  /** Where the string starts in which the cursor stands, or -1. */
  stringStart: number;
  ended: boolean;
}

/** A validating cursor over JSON text. It builds no values, and nesting costs it no call stack. */
export class Scanner {
  private readonly text: string;
  private at = 0;
  private pausedAt = 0;
  private sawBlanks = false;
  private readonly maxValues: number;
  private readonly maxKeyLength: number;
  private values = 0;

  /** `maxValues` bounds what a caller may build: every value read counts, but one read compact counts as one. */
  constructor(text: string, maxValues = Infinity, maxKeyLength = text.length) {
    this.text = text;
    this.maxValues = maxValues;
    this.maxKeyLength = maxKeyLength;
  }

  /** Moves to the next token and gives its first character code, or NaN at the end. */
  peek(): number {
    const code = this.text.charCodeAt(this.at);
    if (code > 0x20) return code;
    this.sawBlanks = true;
    this.at = skipBlanks(this.text, this.at);
    return this.text.charCodeAt(this.at);
  }

  /** Reads the next value as written, less the white space between its tokens. */
  readCompact(): string {
    const reading = this.begin("compact", Infinity, 0);
    return this.readIfShort(reading) ?? withoutPauses(this.readRest(reading));
  }

  readAsWritten(): string {
    const reading = this.begin("written", Infinity, 0);
    this.skipUntil(this.text.length + 1, reading);
    return this.end(reading);
  }

  /** Begins to read the next value, which sits `depth` levels down. */
  begin(form: Form, maxDepth: number, depth: number): Reading {
    this.peek();
    this.sawBlanks = false;
    const room = maxDepth - depth;
    return { form, start: this.at, room, maxDepth, outer: [], closer: 0, values: 0, stringStart: -1, ended: false };
  }

  /** Most values take one step, which spares them a generator. For the others this gives undefined. */
  readIfShort(reading: Reading): string | undefined {
    this.skipUntil(this.at + STEP_LENGTH, reading);
    return reading.ended && !this.needsCompacting(reading) ? this.end(reading) : undefined;
  }

  *readRest(reading: Reading): Steps<string> {
    while (!reading.ended) {
      yield;
      this.skipUntil(this.at + STEP_LENGTH, reading);
    }
    return this.needsCompacting(reading) ? yield* dropBlanks(this.end(reading)) : this.end(reading);
  }

  /** Whether so much text has been passed, since this last said so, that building its values has taken a step. */
  isPauseDue(): boolean {
    if (this.at - this.pausedAt < STEP_LENGTH / 16) return false;
    this.pausedAt = this.at;
    return true;
  }

  /** Steps into the object or array that comes next. Gives its closing bracket, or 0 when it is empty. */
  open(maxDepth: number = Infinity, depth: number = 0): number {
    const closer = this.peek() + TO_CLOSER;
    if (depth >= maxDepth) throw tooDeep(this.text, this.at, maxDepth);
    this.count(1);
    return this.enter(closer) ? closer : 0;
  }

  /** Reads up to a child's value. Gives its key as written, or in an array its index. */
  readName(closer: number, index: number): string | number {
    if (closer !== CLOSE_OBJECT) return index;
    this.peek();
    return this.text.slice(this.at, this.skipKey());
  }

  /** Walks the object or array that comes next. `visit` must read one value. */
  eachChild(visit: (name: string | number) => void): void {
    const closer = this.open();
    for (let index = 0, more = closer !== 0; more; more = this.hasNextChild(closer))
      visit(this.readName(closer, index++));
  }

  expectEnd(): void {
    this.peek();
    if (this.at < this.text.length) throw unexpected(this.text, this.at, "end");
  }

  private count(values: number): void {
    this.values += values;
    if (this.values > this.maxValues) throw tooMany(this.maxValues);
  }

  private needsCompacting({ form }: Reading): boolean {
    return form === "compact" && this.sawBlanks;
  }

  private end({ form, start, values }: Reading): string {
    this.count(form === "compact" ? 1 : values);
    return this.text.slice(start, this.at);
  }

  /** Moves to the end of the value, or until it has passed `pauseAt`. */
  private skipUntil(pauseAt: number, reading: Reading): void {
    const { outer, room } = reading;
    let { closer, values, stringStart } = reading;
    while (this.at < pauseAt) {
      let code = QUOTE;
      if (stringStart < 0) {
        values += 1;
        if (closer === CLOSE_OBJECT) this.skipKey();
        code = this.peek();
      }
      if (code === QUOTE) {
        if (stringStart < 0) stringStart = this.at++;
        const reached = skipStringPart(this.text, stringStart, this.at, pauseAt);
        this.at = reached < 0 ? -reached : reached;
        if (reached < 0) break;
        stringStart = -1;
      } else if (code === OPEN_OBJECT || code === OPEN_ARRAY) {
        if (outer.length >= room) throw tooDeep(this.text, this.at, reading.maxDepth);
        if (this.enter(code + TO_CLOSER)) {
          outer.push(closer);
          closer = code + TO_CLOSER;
          continue;
        }
      } else {
        this.at = skipLiteral(this.text, this.at);
      }
      while (closer !== 0 && !this.hasNextChild(closer)) closer = outer.pop() ?? 0;
      if (closer !== 0) continue;
      reading.ended = true;
      break;
    }
    reading.closer = closer;
    reading.values = values;
    reading.stringStart = stringStart;
  }

  /** Steps over an opening bracket. An empty container is left again at once, and gives false. */
  private enter(closer: number): boolean {
    this.at += 1;
    if (this.peek() !== closer) return true;
    this.at += 1;
    return false;
  }

  hasNextChild(closer: number): boolean {
    const code = this.peek();
    if (code !== COMMA && code !== closer) {
      throw unexpected(this.text, this.at, closer === CLOSE_OBJECT ? "comma or }" : "comma or ]");
    }
    this.at += 1;
    return code === COMMA;
  }

  /** Steps over a key and its colon, and gives the index at which the key ended. */
  private skipKey(): number {
    if (this.peek() !== QUOTE) throw unexpected(this.text, this.at, "key");
    const end = skipStringPart(this.text, this.at, this.at + 1, this.at + this.maxKeyLength + 2);
    if (end < 0) throw keyTooLong(this.text, this.at, this.maxKeyLength);
    this.at = end;
    if (this.peek() !== COLON) throw unexpected(this.text, this.at, "colon");
    this.at += 1;
    return end;
  }
}

/** The key or index that `readName` gave, as a path names it. */
export function childKey(name: string | number): string {
  if (typeof name === "number") return String(name);
  return name.includes("\\") ? (JSON.parse(name) as string) : name.slice(1, -1);
}
