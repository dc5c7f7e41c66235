import type { Sized } from "@/db/stores/store";
import { webhooksCount } from "@/lib/contracts/operations/unlisted";
import { webhooksGet, webhooksList } from "@/lib/contracts/operations/webhooks";
import { invalidField } from "@/lib/contracts/problem";
import type { HealthState } from "@/lib/contracts/webhook";
import type { Target } from "@/lib/delivery/registry/target";
import { textMatcher, textPattern } from "@/lib/json/text-search";
import { type Context, implement, type Implementation } from "../context";
import { searchTextOf } from "../events/search";
import { decodeCursor, encodeCursor, isAscending, readInParts, readLargePage } from "../paging";
import { reachWebhook, scan, scopeOrAll, webhookNamed, workspaceToRead } from "../reach";
import { presentWebhook, readWebhooks, WEBHOOKS_PER_TURN } from "./present";

const SEARCH_REQUEST = { webhooks: 20_000, bytes: 32 * 1024 * 1024 };
const SEARCH_STEP_WEBHOOKS = 1_000;
/** Ids are random, so a shorter text would be found in some of them by chance. */
const SHORTEST_PART_OF_ID = 8;

interface WebhookSearch {
  workspaceId: string | null;
  text: string;
  health?: { is: HealthState; at: number };
  before?: string;
  limit: number;
}

function searchedTextsOf({ shownUrl, webhook }: Target): string[] {
  const { description, uid, importedId, events, channels } = webhook;
  return [shownUrl, description, uid ?? "", importedId ?? "", ...events, ...(channels ?? [])];
}

/** URLs are stored encrypted, so the database cannot search them. Only what a list shows of one is searched. */
export async function searchWebhooks(
  context: Context,
  search: WebhookSearch,
): Promise<{ rows: Sized[]; next: string | null }> {
  const { registry, turns } = context.services;
  const { workspaceId, text, health, limit } = search;
  const matches = textMatcher(textPattern(text, { inJson: false }));
  const rows: Sized[] = [];
  const done = { webhooks: 0, bytes: 0 };
  for (let { before } = search; ;) {
    const query = { health, before, limit: SEARCH_STEP_WEBHOOKS };
    const step = await scan(context, search, ({ webhooks }) => webhooks.list(workspaceId, query));
    for (let start = 0; start < step.length; start += WEBHOOKS_PER_TURN) {
      if (before && (done.webhooks >= SEARCH_REQUEST.webhooks || done.bytes >= SEARCH_REQUEST.bytes))
        return { rows, next: before };
      await turns.next(context.owner);
      const some = step.slice(start, start + WEBHOOKS_PER_TURN);
      const targets = await registry.targets(some.map((row) => row.id));
      for (const row of some) {
        const target = targets.get(row.id);
        const id = text.length < SHORTEST_PART_OF_ID ? "" : row.id;
        const isMatch = target && [id, ...searchedTextsOf(target)].some(matches);
        if (isMatch && rows.length === limit) return { rows, next: before ?? null };
        if (isMatch) rows.push(row);
        before = row.id;
        done.webhooks++;
        done.bytes += row.bytes;
      }
    }
    if (step.length < SEARCH_STEP_WEBHOOKS) return { rows, next: null };
  }
}

export const listWebhooks: Implementation = implement(webhooksList, async (input, context) => {
  const { workspaceId } = await scopeOrAll(context, input);
  const health = input.health && { is: input.health, at: context.services.clock.now() };
  const text = searchTextOf(input.q);
  const ascending = isAscending(input);
  const read = (ids: string[]): ReturnType<typeof readWebhooks> => readWebhooks(context, workspaceId, ids);
  if (text === undefined) {
    return readLargePage(context, input, {
      list: (page) =>
        scan(context, { workspaceId }, ({ webhooks }) => webhooks.list(workspaceId, { ...page, health, ascending })),
      read,
    });
  }
  const before = input.cursor ? decodeCursor(input.cursor) : undefined;
  const { rows, next } = await searchWebhooks(context, { workspaceId, text, health, before, limit: input.limit });
  return { data: await readInParts(context, rows, read), next_cursor: next && encodeCursor(next) };
});

export const getWebhook: Implementation = implement(webhooksGet, async ({ id, workspace }, context) => {
  if (workspace === undefined) return presentWebhook(context.services, await reachWebhook(context, id));
  const { id: workspaceId } = await workspaceToRead(context, workspace);
  return presentWebhook(context.services, await webhookNamed(context, workspaceId, id));
});

const DEFAULT_PERIOD_MS = 28 * 86_400_000;
/** Counters number their minutes with 32 bits. */
const LATEST = Date.UTC(5000);

export const countAttempts: Implementation = implement(webhooksCount, async (input, context) => {
  const { id: webhookId, workspaceId } = await reachWebhook(context, input.id);
  const until = Math.min(input.until ?? context.services.clock.now() + 1, LATEST);
  const since = Math.max(input.since ?? until - DEFAULT_PERIOD_MS, 0);
  if (since >= until) throw invalidField("since", `Must be before ${input.until === undefined ? "now" : "until"}.`);
  const owner = { webhookId, workspaceId };
  const counts = await scan(context, owner, ({ counters }) => counters.totalBetween(owner, since, until - 1));
  const { attemptsSucceeded: succeeded, attemptsFailed: failed, pending, retrying } = counts;
  return { succeeded, failed, pending, retrying };
});
