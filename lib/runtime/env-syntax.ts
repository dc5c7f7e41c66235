// Node's `util.parseEnv` reads the same file differently from one version to the next, and a master key must not
// change with an upgrade. So each value is read here as Node 20 reads it, and a surprising result gets a warning.

interface EnvVariable {
  name: string;
  value: string;
  /** Counted from 1. */
  line: number;
  /** Why the value may not be what its author meant. It never repeats the value, which may be a secret. */
  doubt: string | null;
}

export interface EnvText {
  /** Each variable once, with the definition that counts. */
  variables: Map<string, EnvVariable>;
  /** Definitions that do not count although they come later than the one that does. */
  overridden: EnvVariable[];
  /** Lines that are neither blank, a comment nor an assignment. */
  skipped: { line: number; text: string }[];
}

interface Reading extends Pick<EnvVariable, "value" | "doubt"> {
  /** How much of the text it takes, up to the end of its last line. */
  length: number;
}

const ASSIGNMENT = /^\s*(?:export\s+)?([\w.-]+)\s*= */;
/** The only spelling that Node 20 recognises. It also misses a variable that follows a line it does not understand. */
const PLAIN_ASSIGNMENT = /^ *(?:export )?[\w.-]+ *=/;
const QUOTED = /^(["'`])((?:(?!\1)[^])*)\1([^\n]*)/;
const UNCLOSED = "has no closing quote, so the opening one is kept.";

function firstLine(text: string): string {
  return text.split("\n", 1)[0] ?? "";
}

function doubtOfAnyValue(value: string): string | null {
  return /\$\{\w+[^}]*\}/.test(value) ? "is used as written: ${…} is not replaced. Write the value out." : null;
}

function readQuoted([whole = "", quote, inside = "", after = ""]: string[]): Reading {
  const value = quote === '"' ? inside.replaceAll("\\n", "\n") : inside;
  let doubt = doubtOfAnyValue(value);
  if (value !== inside) doubt = "has a \\n, which is a line break in double quotes. Use single quotes to keep it.";
  if (!/^(?:\s*|\s+#[^]*)$/.test(after)) doubt = `is cut at its second ${quote}. Put it in another kind of quotes.`;
  if (/\n\s*(?:export\s+)?[A-Z][A-Z_]*=/.test(inside)) doubt = `takes in the lines after it. Add its closing ${quote}.`;
  return { value, doubt, length: whole.length };
}

function readValue(text: string): Reading {
  const quoted = QUOTED.exec(text);
  if (quoted) return readQuoted(quoted);
  const line = firstLine(text);
  const { length } = line;
  if (/^["'`]/.test(line)) return { value: line, doubt: UNCLOSED, length };

  const [beforeHash = "", afterHash] = line.split("#", 2);
  const value = beforeHash.replace(/ +$/, "");
  let doubt = doubtOfAnyValue(value);
  if (/^\s*["'`“”„‘’]/.test(value)) doubt = "keeps its quotes. Only straight quotes, with no tab before them, count.";
  if (afterHash !== undefined && (/\S$/.test(beforeHash) || /^\S/.test(afterHash))) {
    doubt = "is cut at #. Put the value in quotes to keep all of it, or spaces around the # of a comment.";
  }
  return { value, doubt, length };
}

/** Reads the text of a `.env` file. */
export function parseEnvText(text: string): EnvText {
  const result: EnvText = { variables: new Map(), overridden: [], skipped: [] };
  const plainlyDefined = new Set<string>();
  let followsOddLine = false;
  let rest = text.replaceAll("\r", "").replace(/^ +/, "");

  for (let line = 1; rest !== "";) {
    const start = firstLine(rest);
    const [prefix, name] = ASSIGNMENT.exec(start) ?? [];
    let length = start.length;
    if (prefix && name) {
      const { value, doubt, length: valueLength } = readValue(rest.slice(prefix.length));
      length = prefix.length + valueLength;
      const variable = { name, value, doubt, line };
      const endsUnclosed = doubt === UNCLOSED && length === rest.length;
      const isPlain = PLAIN_ASSIGNMENT.test(start) && !followsOddLine && !endsUnclosed;
      // The last definition counts, but one that Node 20 misses never displaces one that it reads.
      const counts = isPlain || !plainlyDefined.has(name);
      if (counts) result.variables.set(name, variable);
      else result.overridden.push(variable);
      if (isPlain) plainlyDefined.add(name);
      followsOddLine = false;
    } else {
      if (!/^\s*(?:#|$)/.test(start)) result.skipped.push({ line, text: start });
      // Node 20 takes all the text from an odd line to the next equals sign for one name.
      if (followsOddLine || /^[^#]/.test(start)) followsOddLine = !start.includes("=");
    }
    line += rest.slice(0, length).split("\n").length;
    rest = rest.slice(length + 1);
  }
  return result;
}
