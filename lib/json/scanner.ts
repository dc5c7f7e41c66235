import { tooDeep, tooMany, unexpected } from "./diagnosis";
import { dropBlanks, skipBlanks, skipLiteral, skipString } from "./tokens";

export const OPEN_OBJECT = 0x7b;
export const OPEN_ARRAY = 0x5b;
// In ASCII both closing brackets come two after their opening ones.
const TO_CLOSER = 2;
const CLOSE_OBJECT = OPEN_OBJECT + TO_CLOSER;
const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;

/** A validating cursor over JSON text. It builds no values, and nesting costs it no call stack. */
export class Scanner {
  private readonly text: string;
  private at = 0;
  private sawBlanks = false;
  private readonly maxValues: number;
  private values = 0;

  /** `maxValues` bounds what a caller may build: every value read counts, but one read compact counts as one. */
  constructor(text: string, maxValues = Infinity) {
    this.text = text;
    this.maxValues = maxValues;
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
  readCompact(maxDepth: number): string {
    this.peek();
    this.sawBlanks = false;
    const start = this.at;
    this.skipValue(maxDepth, 0);
    this.count(1);
    const written = this.text.slice(start, this.at);
    return this.sawBlanks ? dropBlanks(written) : written;
  }

  /** Reads the next value, which sits `depth` levels down. */
  readAsWritten(maxDepth: number, depth = 0): string {
    this.peek();
    const start = this.at;
    this.count(this.skipValue(maxDepth, depth));
    return this.text.slice(start, this.at);
  }

  /** Walks the object or array that comes next. `visit` must read one value; it gets the key as written, or the index. */
  eachChild(maxDepth: number, depth: number, visit: (name: string | number) => void): void {
    const closer = this.peek() + TO_CLOSER;
    if (depth >= maxDepth) throw tooDeep(this.text, this.at, maxDepth);
    this.count(1);
    if (!this.enter(closer)) return;
    let index = 0;
    do {
      if (closer === CLOSE_OBJECT) {
        this.peek();
        visit(this.text.slice(this.at, this.skipKey()));
      } else {
        visit(index++);
      }
    } while (this.hasNextChild(closer));
  }

  expectEnd(): void {
    this.peek();
    if (this.at < this.text.length) throw unexpected(this.text, this.at, "end");
  }

  private count(values: number): void {
    this.values += values;
    if (this.values > this.maxValues) throw tooMany(this.maxValues);
  }

  /** Gives the number of values passed, containers included. */
  private skipValue(maxDepth: number, depth: number): number {
    const outer: number[] = [];
    let closer = 0;
    for (let values = 1; ; values += 1) {
      if (closer === CLOSE_OBJECT) this.skipKey();
      const code = this.peek();
      if (code === QUOTE) {
        this.at = skipString(this.text, this.at);
      } else if (code === OPEN_OBJECT || code === OPEN_ARRAY) {
        if (depth + outer.length >= maxDepth) throw tooDeep(this.text, this.at, maxDepth);
        if (this.enter(code + TO_CLOSER)) {
          outer.push(closer);
          closer = code + TO_CLOSER;
          continue;
        }
      } else {
        this.at = skipLiteral(this.text, this.at);
      }
      while (closer !== 0 && !this.hasNextChild(closer)) closer = outer.pop() ?? 0;
      if (closer === 0) return values;
    }
  }

  /** Steps over an opening bracket. An empty container is left again at once, and gives false. */
  private enter(closer: number): boolean {
    this.at += 1;
    if (this.peek() !== closer) return true;
    this.at += 1;
    return false;
  }

  private hasNextChild(closer: number): boolean {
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
    const end = skipString(this.text, this.at);
    this.at = end;
    if (this.peek() !== COLON) throw unexpected(this.text, this.at, "colon");
    this.at += 1;
    return end;
  }
}

/** The key or index that `eachChild` passed, as a path names it. */
export function childKey(name: string | number): string {
  if (typeof name === "number") return String(name);
  return name.includes("\\") ? (JSON.parse(name) as string) : name.slice(1, -1);
}
