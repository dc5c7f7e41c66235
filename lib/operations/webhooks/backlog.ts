import { timeOfId } from "@/db/ids";
import { toTimestamp } from "@/lib/contracts/fields";
import { webhooksCancel, webhooksRecover, webhooksRecovery } from "@/lib/contracts/operations/webhooks";
import { invalidField } from "@/lib/contracts/problem";
import { cancel } from "@/lib/delivery/backlog/cancel";
import { recover } from "@/lib/delivery/backlog/recovery";
import { type Context, implement, type Implementation } from "../context";
import { reachWebhook } from "../reach";

/** The end of the work is fixed at its start, or a busy workspace would keep it from ever getting there. */
export async function afterNewestEvent({ services }: Context): Promise<number> {
  return Math.floor((await services.registry.sync()) / 1000) + 1;
}

export const recoverWebhook: Implementation = implement(webhooksRecover, async (input, context) => {
  const { registry, database, queueWork, clock } = context.services;
  const target = await registry.targetOf(await reachWebhook(context, input.id));
  const now = await afterNewestEvent(context);
  const { id, since, until = now, include_pending: includePending, dry_run: dryRun } = input;
  if (since >= until) throw invalidField("since", `Must be before ${input.until === undefined ? "now" : "until"}.`);

  if (!dryRun) {
    // The work takes many transactions, so the entry goes first.
    const details = {
      since: toTimestamp(since),
      until: toTimestamp(until),
      ...(includePending && { include_pending: true }),
    };
    const subject = { workspaceId: target.webhook.workspaceId, target: id, details };
    const [health] = includePending ? await database.stores.health.getMany([id]) : [];
    // Only a change makes the process that sends for the webhook look at its pause again.
    if ((health?.pausedUntil ?? 0) > clock.now()) await context.change(subject, (stores) => stores.health.endPause(id));
    else await context.audited(subject, async () => {});
  }
  context.stopCounting();
  const request = {
    target,
    since,
    until: Math.min(until, now),
    includeMissed: input.include_missed,
    includePending,
    dryRun,
  };
  const { pending, ...counts } = await recover(queueWork, request);
  return includePending ? { ...counts, pending } : counts;
});

export const getRecovery: Implementation = implement(webhooksRecovery, async ({ id }, context) => {
  const { workspaceId } = await reachWebhook(context, id);
  return context.services.scans.run(workspaceId, async ({ health, deliveries }) => {
    const oldest = [
      await deliveries.oldestFailedId(id),
      await deliveries.oldestPendingId({ workspaceId, webhookId: id }),
    ];
    const [oldestId] = oldest.filter((one) => one !== undefined).sort();
    const undelivered_since = oldestId === undefined ? null : toTimestamp(timeOfId(oldestId));
    const startedAt = (await health.getMany([id]))[0]?.recoveryStartedAt ?? null;
    // The results are read last, so that they are complete once nothing remains.
    const due = startedAt === null ? 0 : await deliveries.countDueAt(id, startedAt);
    const [{ recoveryTotal: total = 0, recoverySucceeded = 0, recoveryFailed = 0 } = {}] = await health.getMany([id]);
    const succeeded = Math.min(recoverySucceeded, total);
    const failed = Math.min(recoveryFailed, total - succeeded);
    const remaining = Math.min(due, total - succeeded - failed);
    return { started_at: toTimestamp(startedAt), total, remaining, succeeded, failed, undelivered_since };
  });
});

export const cancelDeliveries: Implementation = implement(webhooksCancel, async (input, context) => {
  const { registry, queueWork } = context.services;
  const target = await registry.targetOf(await reachWebhook(context, input.id));
  const until = Math.min(input.until ?? Infinity, await afterNewestEvent(context));
  if (!input.dry_run) {
    const details = { until: toTimestamp(until) };
    await context.audited({ workspaceId: target.webhook.workspaceId, target: input.id, details }, async () => {});
  }
  context.stopCounting();
  return { cancelled: await cancel(queueWork, { target, until, dryRun: input.dry_run }) };
});
