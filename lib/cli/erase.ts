import { createInterface } from "node:readline/promises";
import type { Command } from "commander";
import type { Hookline } from "@/lib/client";
import { ALL_WORKSPACES } from "@/lib/contracts/fields";
import { holdsRows, OUTBOX_NOT_ERASED } from "@/lib/contracts/operations/outbox";
import { UsageError } from "./failure";
import { type Pairs, pairValue } from "./option-values";
import { clientFor, remote, type RemoteOptions } from "./remote";
import { countOf, plain, print, printJson, tell } from "./terminal";

interface EraseOptions extends RemoteOptions {
  metadata?: Pairs;
  workspace?: string;
  dryRun?: boolean;
  yes?: boolean;
}

interface Erased {
  erased: number;
  workspace: string;
}

function describe({ erased, workspace }: Erased): string {
  return `${countOf(erased, "event")} in ${workspace === ALL_WORKSPACES ? "all workspaces" : `the workspace ${workspace}`}`;
}

async function isConfirmed(count: Erased): Promise<boolean> {
  if (!process.stdin.isTTY) {
    throw new UsageError(`This would erase ${describe(count)}, which cannot be undone. Add --yes to do it.`);
  }
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  const question = plain(`Erase ${describe(count)}? This cannot be undone. [y/N] `);
  const answer = await prompt.question(question).catch(() => "");
  prompt.close();
  return /^\s*y(?:es)?\s*$/i.test(answer);
}

async function eraseMatching(hookline: Hookline, metadata: Pairs, options: EraseOptions): Promise<Erased | undefined> {
  const { workspace, dryRun, yes } = options;
  if (dryRun || !yes) {
    const count = await hookline.events.eraseMatching({ workspace, metadata, dry_run: true });
    if (dryRun || count.erased === 0) return count;
    if (!(await isConfirmed(count))) return undefined;
  }
  return hookline.events.eraseMatching({ workspace, metadata });
}

async function eraseOne(hookline: Hookline, id: string, options: EraseOptions): Promise<Erased> {
  const { workspace, erased_at } = await hookline.events.get({ id });
  if ((options.workspace ?? ALL_WORKSPACES) !== ALL_WORKSPACES && options.workspace !== workspace) {
    throw new UsageError(`That event is in the workspace ${workspace}, not in ${options.workspace}.`);
  }
  if (erased_at !== null) tell(`Its data was erased at ${erased_at}.`);
  else if (!options.dryRun) await hookline.events.erase({ id });
  return { erased: erased_at === null ? 1 : 0, workspace };
}

async function warnOfOutbox(hookline: Hookline): Promise<void> {
  // A key that is bound to a workspace may not ask.
  const outbox = await hookline.outbox.get().catch(() => undefined);
  if (outbox && holdsRows(outbox)) tell(OUTBOX_NOT_ERASED);
}

async function erase(id: string | undefined, options: EraseOptions): Promise<void> {
  const { metadata, dryRun, json } = options;
  if ((id === undefined) === (metadata === undefined)) throw new UsageError("Give either an event's id or --metadata.");
  const hookline = clientFor(options);
  const result = await (metadata ? eraseMatching(hookline, metadata, options) : eraseOne(hookline, id ?? "", options));
  if (!result) return tell("Nothing was erased.");
  if (json) printJson(result);
  else print(`${dryRun ? "Would erase" : "Erased"} ${describe(result)}.`);
  if (metadata) await warnOfOutbox(hookline);
  if (metadata && result.erased === 0 && options.workspace === undefined) {
    tell("Add --workspace to look in another workspace, or --workspace '*' for all of them.");
  }
}

/** A second value for one name would silently replace the first, and leave its events unerased. */
function oncePerName(text: string, earlier: Pairs = {}): Pairs {
  const pairs = pairValue("=", "user_id=42")(text, earlier);
  if (Object.keys(pairs).length > Object.keys(earlier).length) return pairs;
  throw new UsageError("An event must match every --metadata, so give each name once. Run the command for each value.");
}

export function addErase(events: Command): void {
  const command = events
    .command("erase [id]")
    .description("Erase the data of one event, or of all events with given metadata")
    .option("--metadata <name=value>", "erase the events that have this; repeat to require more", oncePerName)
    .option("--workspace <id>", "where to look; * is all workspaces (default: the key's, else default)")
    .option("--dry-run", "count them, and erase nothing")
    .option("--yes", "with --metadata: do not ask first");
  remote(command, [
    "hookline events erase evt_123",
    "hookline events erase --metadata user_id=42 --workspace '*' --dry-run",
    "hookline events erase --metadata user_id=42 --workspace acme --yes",
  ]).action(erase);
}
