import { webhooksCount } from "@/lib/contracts/operations/unlisted";
import { invalidField } from "@/lib/contracts/problem";
import { implement, type Implementation } from "../context";
import { reachWebhook, scan } from "../reach";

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
