import { setTimeout as sleep } from "node:timers/promises";
import { type Command, Option } from "commander";
import type { Hookline, OperationOutput } from "@/lib/client";
import { EXIT } from "./failure";
import { TIME_HINT, timeValue } from "./option-values";
import { clientFor, remote, type RemoteOptions } from "./remote";
import { countOf, print, printJson, tell } from "./terminal";

interface BacklogOptions extends RemoteOptions {
  until?: string;
  dryRun?: boolean;
}

interface RecoverOptions extends BacklogOptions {
  since: string;
  includePending?: boolean;
  wait?: boolean;
}

type Queued = OperationOutput<"webhooks_recover">;
type Result = Pick<OperationOutput<"webhooks_recovery">, "succeeded" | "failed" | "remaining">;

const POLL_MS = 1_000;

function describeQueued({ failed, pending, missed }: Queued): string {
  const retries = pending === undefined ? "" : `, ${countOf(pending, "waiting retry", "waiting retries")}`;
  return `${countOf(failed, "failed delivery", "failed deliveries")}${retries} and ${countOf(missed, "missed event")}`;
}

function describeResult({ succeeded, failed, remaining }: Result): string {
  const ended = `${succeeded.toLocaleString("en")} succeeded and ${failed.toLocaleString("en")} failed.`;
  if (remaining === 0) return ended;
  return `${ended} ${remaining.toLocaleString("en")} not sent yet, because the webhook is disabled.`;
}

/** Waits until each queued delivery has had one new attempt, or the webhook is disabled and sends no more. */
async function waitForResult(hookline: Hookline, id: string, queued: Queued): Promise<Result> {
  // The server would report the recovery before this one.
  if (queued.failed + queued.missed + (queued.pending ?? 0) === 0) return { succeeded: 0, failed: 0, remaining: 0 };
  for (let lastRemaining: number | undefined; ; await sleep(POLL_MS)) {
    const { active } = await hookline.webhooks.get({ id });
    const { succeeded, failed, remaining } = await hookline.webhooks.recovery({ id });
    if (remaining === 0 || !active) return { succeeded, failed, remaining };
    if (remaining !== lastRemaining) tell(`Waiting for ${countOf(remaining, "delivery", "deliveries")}`);
    lastRemaining = remaining;
  }
}

/** A recovery's figures are of one attempt at what it queued, and would otherwise read as the end of the backlog. */
async function tellOfPending(hookline: Hookline, id: string): Promise<void> {
  const { stats, ordered } = await hookline.webhooks.get({ id });
  if (stats.pending === 0) return;
  const pending = countOf(stats.pending, "delivery is", "deliveries are");
  tell(`${pending} still pending, and will be sent ${ordered ? "one by one, in order" : "or retried when due"}.`);
}

async function recover(id: string, options: RecoverOptions): Promise<void> {
  const { since, until, includePending, dryRun, wait, json } = options;
  const hookline = clientFor(options);
  const queued = await hookline.webhooks.recover({
    id,
    since,
    until,
    include_pending: includePending,
    dry_run: dryRun,
  });
  if (!json) print(`${dryRun ? "Would queue" : "Queued"} ${describeQueued(queued)}.`);
  if (!json && !includePending && queued.failed + queued.missed === 0) {
    const { stats } = await hookline.webhooks.get({ id });
    if (stats.undelivered > stats.failed)
      tell("Some deliveries wait for a retry. Add --include-pending to send them now.");
  }

  const result = wait ? await waitForResult(hookline, id, queued) : undefined;
  if (result && result.failed + result.remaining > 0) process.exitCode = EXIT.failed;
  if (json) printJson({ ...queued, result });
  else if (result) {
    print(describeResult(result));
    if (result.remaining === 0) await tellOfPending(hookline, id);
  }
}

export function addRecover(webhooks: Command): void {
  const command = webhooks
    .command("recover <id>")
    .description("Send a period's failed and missed events again")
    .requiredOption("--since <time>", TIME_HINT, timeValue)
    .option("--until <time>", "the end of the period (default: now)", timeValue)
    .option("--include-pending", "also send the deliveries that wait for a retry")
    .option("--dry-run", "count them, and send nothing")
    .addOption(
      new Option("--wait", "say how many succeeded and failed; exits with 1 if any fails").conflicts("dryRun"),
    );
  remote(command, [
    "hookline webhooks recover wh_123 --since 6h --dry-run",
    "hookline webhooks recover wh_123 --since 6h --include-pending --wait",
    "hookline webhooks recover wh_123 --since 2026-03-01 --until 2026-03-02",
  ]).action(recover);
}

export function addCancel(webhooks: Command): void {
  const command = webhooks
    .command("cancel <id>")
    .description("Cancel a webhook's pending deliveries; `recover` can send them later")
    .option("--until <time>", `only events published before this; ${TIME_HINT}`, timeValue)
    .option("--dry-run", "count them, and cancel nothing");
  remote(command, ["hookline webhooks cancel wh_123 --dry-run", "hookline webhooks cancel wh_123 --until 2d"]);
  command.action(async (id: string, options: BacklogOptions) => {
    const { until, dryRun } = options;
    const result = await clientFor(options).webhooks.cancel({ id, until, dry_run: dryRun });
    if (options.json) return printJson(result);
    const deliveries = countOf(result.cancelled, "pending delivery", "pending deliveries");
    print(`${dryRun ? "Would cancel" : "Cancelled"} ${deliveries}.`);
  });
}
