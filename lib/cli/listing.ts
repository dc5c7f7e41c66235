import type { Command } from "commander";
import { ALL_WORKSPACES, type Page, type Searched } from "@/lib/contracts/fields";
import { LIMITS } from "@/lib/contracts/limits";
import { countValue } from "./option-values";
import type { RemoteOptions } from "./remote";
import { countOf, printJson, printTable, shortTime, tell } from "./terminal";

export interface ListOptions extends RemoteOptions {
  limit: number;
  all?: boolean;
  workspace?: string;
  search?: string;
}

export type Columns<Item> = Record<string, (item: Item) => string>;

interface Listing<Item> {
  read(page: { limit: number; cursor?: string }): Promise<Page<Item> & { searched?: Searched }>;
  columns: Columns<Item>;
  whenEmpty: string;
}

export function withListOptions(command: Command): Command {
  return command.option("--limit <count>", "how many to show", countValue, 50).option("--all", "show all of them");
}

export const WORKSPACE_HINT = "only this workspace's, or '*' for every workspace";

/**
 * Reads as many pages as the options ask for. A page of a search may be short or empty, so only the cursor tells where
 * the list ends. `--json` gives them as one page of the API.
 */
export async function printList<Item extends object>(
  options: ListOptions,
  { read, columns, whenEmpty }: Listing<Item>,
): Promise<void> {
  const wanted = options.all ? Infinity : options.limit;
  const data: Item[] = [];
  let cursor: string | null = null;
  let searched = 0;
  do {
    const page = await read({ limit: Math.min(wanted - data.length, LIMITS.pageSize), cursor: cursor ?? undefined });
    data.push(...page.data);
    cursor = page.next_cursor;
    searched += page.searched?.events ?? 0;
    if (page.searched?.back_to && cursor !== null && data.length < wanted) {
      tell(`Searched ${countOf(searched, "event")}, back to ${shortTime(page.searched.back_to)}`);
    }
  } while (cursor !== null && data.length < wanted);

  if (options.json) return printJson({ data, next_cursor: cursor });
  if (data.length === 0) return tell(whenEmpty);
  const shown: Columns<Item> =
    options.workspace?.trim() === ALL_WORKSPACES
      ? { WORKSPACE: (item) => ("workspace" in item ? String(item.workspace) : ""), ...columns }
      : columns;
  printTable([Object.keys(shown), ...data.map((item) => Object.values(shown).map((cell) => cell(item)))]);
  if (cursor !== null) tell(`There ${options.search ? "may be" : "are"} more. Use --limit or --all.`);
}
