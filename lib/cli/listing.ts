import type { Command } from "commander";
import type { Page } from "@/lib/contracts/fields";
import { LIMITS } from "@/lib/contracts/limits";
import { countValue } from "./option-values";
import type { RemoteOptions } from "./remote";
import { printJson, printTable, tell } from "./terminal";

export interface ListOptions extends RemoteOptions {
  limit: number;
  all?: boolean;
}

export interface Listing<Item> {
  read(page: { limit: number; cursor?: string }): Promise<Page<Item>>;
  columns: Record<string, (item: Item) => string>;
  whenEmpty: string;
}

export function withListOptions(command: Command): Command {
  return command.option("--limit <count>", "how many to show", countValue, 50).option("--all", "show all of them");
}

/** Reads as many pages as the options ask for. `--json` gives them as one page of the API. */
export async function printList<Item>(
  options: ListOptions,
  { read, columns, whenEmpty }: Listing<Item>,
): Promise<void> {
  const wanted = options.all ? Infinity : options.limit;
  const data: Item[] = [];
  let cursor: string | null = null;
  do {
    const page = await read({ limit: Math.min(wanted - data.length, LIMITS.pageSize), cursor: cursor ?? undefined });
    data.push(...page.data);
    cursor = page.next_cursor;
  } while (cursor !== null && data.length < wanted);

  if (options.json) return printJson({ data, next_cursor: cursor });
  if (data.length === 0) return tell(whenEmpty);
  printTable([Object.keys(columns), ...data.map((item) => Object.values(columns).map((cell) => cell(item)))]);
  if (cursor !== null) tell("There are more. Use --limit or --all.");
}
