import { setImmediate as nextTurn } from "node:timers/promises";
import { isLockTimeout } from "@/db/errors";
import type { DeliveryRow } from "@/db/stores/queue";
import { LIMITS } from "@/lib/contracts/limits";
import type { FinishedAttempt } from "../courier";
import type { DeliveryServices } from "../services";
import { Budget } from "../shares/budget";
import { FairQueue } from "../shares/fair-queue";
import { SideLine } from "../shares/side-line";
import { subscribersOfEndings } from "./built-in-events";
import { disableWebhook } from "./disable-webhook";
import { announceRecorded, planRecording, recordAttempts } from "./record-attempts";

/**
 * How long a result waits for others to share its commit. A commit writes some pages for each webhook in it, so while
 * results are many they wait longer.
 */
const LINGER = { ms: 50, busyMs: 200, busyFrom: 40 };
const RETRY_MS = 500;
/** A full commit. Each result is matched against its workspace's subscribers of built-in events. */
export const GROUP = { results: 500, bytes: 3 * 1024 * 1024, matches: 1_000 };
/** Results that are not committed yet become duplicates if the process dies. */
const MOST_UNRECORDED = 1_250;

interface Result {
  attempt: FinishedAttempt;
  /** Its share of a full commit. */
  weight: number;
}

export interface RecorderListener {
  recorded(attempt: FinishedAttempt, delivery: DeliveryRow | undefined): void;
  /** Another process holds a lock that this webhook's results need. */
  blocked(webhookId: string, isBlocked: boolean): void;
}

function weightOf({ log }: FinishedAttempt, subscribers: number): number {
  const bytes = log.requestHeaders.length + (log.responseHeaders?.length ?? 0) + (log.responseBody?.length ?? 0);
  return Math.max(1 / GROUP.results, bytes / GROUP.bytes, subscribers / GROUP.matches);
}

/** Commits finished attempts in groups. While the database refuses, it keeps them and tries again. */
export class Recorder {
  private readonly unrecorded = new Budget({
    name: "the results that wait for the disk",
    total: MOST_UNRECORDED,
    little: 16,
    // The results of requests in flight arrive whether or not there is room, and must not shut other workspaces out.
    overdraft: LIMITS.requestsInFlight / MOST_UNRECORDED,
  });
  private readonly waiting = new FairQueue<Result>();
  private waitingWeight = 0;
  private lastGroupSize = 0;
  /** By webhook. They stay out of the groups, which they would hold up. */
  private readonly blocked = new Map<string, { since: number; results: Result[] }>();
  private readonly sideLine: SideLine;
  /** Whatever is under way outside the queue. */
  private readonly tasks = new Set<Promise<void>>();
  private committing = false;
  private timer: NodeJS.Timeout | undefined;
  private urgent = false;
  private refusedSince: number | null = null;
  private readonly closing = new AbortController();

  constructor(
    private readonly services: DeliveryServices,
    private readonly listener: RecorderListener,
  ) {
    this.sideLine = new SideLine(services.turns);
  }

  /** How long the database has been refusing results. */
  get refusedForMs(): number {
    const [longestBlocked] = this.blocked.values();
    const now = performance.now();
    return now - Math.min(this.refusedSince ?? now, longestBlocked?.since ?? now);
  }

  /** Otherwise sending more would only make results that cannot be kept, and so duplicates. */
  hasRoomFor(workspaceId: string): boolean {
    return this.refusedSince === null && this.unrecorded.admits(workspaceId);
  }

  /** An `urgent` result is one that its webhook's next attempt is waiting for. */
  add(attempt: FinishedAttempt, urgent: boolean): void {
    const { workspaceId } = attempt.target.webhook;
    this.unrecorded.take(workspaceId);
    const enqueue = (subscribers: number): void => {
      const weight = weightOf(attempt, subscribers);
      this.enqueue({ attempt, weight });
      // A workspace that has filled its part of a commit gains nothing by waiting.
      this.urgent ||= urgent || this.waiting.lengthOf(workspaceId) * weight >= this.services.turns.portion;
      this.schedule();
    };
    // If they cannot be read, the commit will say so.
    this.track(
      this.services.registry
        .subscriptions(workspaceId)
        .then(subscribersOfEndings, () => 0)
        .then(enqueue),
    );
  }

  /** Resolves when all that was waiting is committed, or the database has refused. */
  async flush(): Promise<void> {
    do {
      this.commitNext();
      while (this.tasks.size > 0) await Promise.all(this.tasks);
    } while (this.waiting.size > 0 && this.refusedSince === null);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.flush();
  }

  private track(task: Promise<void>): void {
    this.tasks.add(task);
    void task.then(() => this.tasks.delete(task));
  }

  private enqueue(result: Result): void {
    const { id, workspaceId } = result.attempt.target.webhook;
    const blocked = this.blocked.get(id);
    if (blocked) return void blocked.results.push(result);
    this.waiting.add(workspaceId, result);
    this.waitingWeight += result.weight;
  }

  private schedule(): void {
    if (this.committing || this.closing.signal.aborted || this.waiting.size === 0) return;
    const refused = this.refusedSince !== null;
    const lingerMs = this.lastGroupSize >= LINGER.busyFrom ? LINGER.busyMs : LINGER.ms;
    if (!refused && (this.urgent || this.waitingWeight >= 1)) this.commitNext();
    else this.timer ??= setTimeout(() => this.commitNext(), refused ? RETRY_MS : lingerMs);
  }

  private commitNext(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.committing || this.waiting.size === 0) return;
    this.committing = true;
    this.track(
      this.commitGroup().then(() => {
        this.committing = false;
        this.schedule();
      }),
    );
  }

  private async commitGroup(): Promise<void> {
    // The results that arrived with the first one are on their way into the queue, and sockets have their turn too.
    await nextTurn();
    await this.services.turns.afterConnections();
    const group = this.waiting.takeGroup((result) => result.weight, this.services.turns.portion);
    this.waitingWeight -= group.reduce((sum, result) => sum + result.weight, 0);
    this.lastGroupSize = group.length;
    if (this.waiting.size === 0) this.urgent = false;
    try {
      await this.commit(group);
      this.refusedSince = null;
    } catch (error) {
      if (isLockTimeout(error) && !this.closing.signal.aborted) this.setApart(group);
      else this.putBack(group, error);
    }
  }

  private putBack(results: readonly Result[], error: unknown): void {
    this.refusedSince ??= performance.now();
    this.services.report(error, "recording attempts");
    for (const result of results) this.enqueue(result);
  }

  /** Some webhook of the group is blocked. Each is tried alone, and those that are not come through at once. */
  private setApart(group: readonly Result[]): void {
    this.refusedSince = null;
    for (const result of group) {
      const { id, workspaceId } = result.attempt.target.webhook;
      const known = this.blocked.get(id);
      if (known) known.results.push(result);
      else this.track(this.commitApart(id, workspaceId, [result]));
    }
  }

  private async commitApart(webhookId: string, workspaceId: string, results: Result[]): Promise<void> {
    this.blocked.set(webhookId, { since: performance.now(), results });
    this.listener.blocked(webhookId, true);
    const commit = async (): Promise<void> => {
      const group = results.slice(0, GROUP.results);
      await this.commit(group);
      results.splice(0, group.length);
    };
    let failure: { error: unknown } | undefined;
    while (results.length > 0 && !failure) {
      await this.sideLine.run(workspaceId, commit, this.closing.signal).catch((error: unknown) => {
        if (isLockTimeout(error) && !this.closing.signal.aborted) this.services.report(error, "recording attempts");
        else failure = { error };
      });
    }
    this.blocked.delete(webhookId);
    if (failure) this.putBack(results, failure.error);
    this.listener.blocked(webhookId, false);
    this.schedule();
  }

  private async commit(group: readonly Result[]): Promise<void> {
    const { services } = this;
    const { database } = services;
    const attempts = group.map((result) => result.attempt);
    const plan = await planRecording(
      services,
      attempts.map(({ target }) => target.webhook.id),
    );
    const recorded = await database.transaction((stores) => recordAttempts(stores, plan, attempts), {
      lockWait: "brief",
    });
    const { deliveries, disablings } = recorded;
    announceRecorded(services, plan, recorded);

    // Disabling waits for other changes, so only that webhook's results wait for it.
    const disabled = new Map<string, Promise<void>>();
    for (const [id, disabling] of disablings) {
      disabled.set(
        id,
        disableWebhook(services, disabling).catch((error) => services.report(error, "disabling a webhook")),
      );
    }
    for (const attempt of attempts) {
      const { id, workspaceId } = attempt.target.webhook;
      const finish = (): void => {
        this.unrecorded.giveBack(workspaceId);
        this.listener.recorded(attempt, deliveries.get(attempt.log.deliveryId));
      };
      const disabling = disabled.get(id);
      if (disabling) this.track(disabling.then(finish));
      else finish();
    }
  }
}
