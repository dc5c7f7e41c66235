import { compactJson } from "./text";
import { skipString } from "./tokens";

// Without a cap, the output for deeply nested input would grow with the square of its size.
const MAX_INDENT_LEVELS = 128;

/** Lays JSON out as `JSON.stringify` does, without changing any token. */
export function prettyJson(text: string, indent = 2): string {
  const compact = compactJson(text);
  const lineBreaks: string[] = [];
  const pieces: string[] = [];
  let pieceStart = 0;
  let depth = 0;

  function insert(at: number, blanks: string): void {
    pieces.push(compact.slice(pieceStart, at), blanks);
    pieceStart = at;
  }

  function lineBreak(): string {
    const level = Math.min(depth, MAX_INDENT_LEVELS);
    return (lineBreaks[level] ??= `\n${" ".repeat(level * indent)}`);
  }

  for (let at = 0; at < compact.length; at += 1) {
    const character = compact[at];
    if (character === '"') {
      at = skipString(compact, at) - 1;
    } else if (character === ":") {
      insert(at + 1, " ");
    } else if (character === ",") {
      insert(at + 1, lineBreak());
    } else if (character === "}" || character === "]") {
      depth -= 1;
      insert(at, lineBreak());
    } else if (character === "{" || character === "[") {
      if (compact[at + 1] === "}" || compact[at + 1] === "]") {
        at += 1;
      } else {
        depth += 1;
        insert(at + 1, lineBreak());
      }
    }
  }
  pieces.push(compact.slice(pieceStart));
  return pieces.join("");
}
