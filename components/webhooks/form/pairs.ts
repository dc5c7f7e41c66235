/** A row of a list of names and values, such as a custom header. */
export interface Pair {
  name: string;
  value: string;
  /** The server holds a value under this name, which stays while `value` is empty. */
  stored: boolean;
}

export function filledPairs(rows: Pair[]): Pair[] {
  return rows.map((row) => ({ ...row, name: row.name.trim() })).filter((row) => row.name || row.value);
}

export function pairsProblem(rows: Pair[], noun: "header" | "parameter" | "field"): string | undefined {
  const seen = new Set<string>();
  for (const { name, value, stored } of filledPairs(rows)) {
    const key = noun === "header" ? name.toLowerCase() : name;
    if (!name) return `Give each ${noun} a name.`;
    if (noun === "header" && !value && !stored) return `Give ${name} a value.`;
    if (seen.has(key)) return `${name} is listed twice.`;
    seen.add(key);
  }
  return undefined;
}
