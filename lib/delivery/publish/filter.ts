import type { Filter } from "@/lib/contracts/webhook";
import { jsonAt } from "@/lib/json";

type FilterValue = string | number | boolean | null;

/** An event as filters see it. Each path is looked up once, however many webhooks ask for it. */
export class FilterSubject {
  private found: Map<string, FilterValue | undefined> | undefined;

  constructor(
    private readonly data: string,
    private readonly metadata: Readonly<Record<string, string>>,
  ) {}

  passes(filter: Filter): boolean {
    return Object.entries(filter).every(([path, wanted]) => {
      const allowed = Array.isArray(wanted) ? wanted : [wanted];
      if (!path.startsWith("metadata.")) return allowed.some((value) => value === this.dataAt(path));
      // Metadata holds only strings, so 5 there means "5".
      const name = path.slice("metadata.".length);
      return Object.hasOwn(this.metadata, name) && allowed.some((value) => String(value) === this.metadata[name]);
    });
  }

  private dataAt(path: string): FilterValue | undefined {
    this.found ??= new Map();
    if (!this.found.has(path)) this.found.set(path, scalarOf(jsonAt(this.data, path.split(".").slice(1))));
    return this.found.get(path);
  }
}

function scalarOf(text: string | undefined): FilterValue | undefined {
  if (text === undefined || text.startsWith("{") || text.startsWith("[")) return undefined;
  const value = JSON.parse(text) as FilterValue;
  // A number too large to hold exactly is compared by its digits.
  return typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER ? text : value;
}
