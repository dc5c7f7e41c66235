import { setImmediate as nextTurn } from "node:timers/promises";
import { isDuplicateKey, isLockTimeout } from "@/db/errors";
import type { EventHead } from "@/db/stores/events";
import { describeBytes, LIMITS } from "@/lib/contracts/limits";
import type { DeliveryServices } from "../services";
import { Budget } from "../shares/budget";
import { FairQueue } from "../shares/fair-queue";
import { SideLine } from "../shares/side-line";
import { type EventDraft, EventRows, INLINE_DELIVERIES } from "./event-rows";
import { UsedKeys } from "./idempotency";
import { addNewTypes, findNewTypes } from "./new-types";
import type { Subscription, Subscriptions } from "./subscriptions";
import { UsedUids } from "./uids";

export type PublishResult =
  | { events: EventHead[]; repeated: boolean }
  /** Nothing was stored: the draft at this index reuses an idempotency key for other content, or a uid. */
  | { conflictAt: number; isUid?: true };

/** A publish whose recipients are known. */
interface Matched {
  owner: string;
  drafts: readonly EventDraft[];
  recipients: (readonly Subscription[])[];
  /** What each workspace was matched against. Null when that was read after the publish arrived, and so counts. */
  basis: ReadonlyMap<string, Promise<Subscriptions>> | null;
  /** Its share of a full commit. */
  weight: number;
}

/** `outdated`: nothing was stored, because a webhook has changed since it was matched. */
type Outcome = PublishResult | "outdated";

interface Waiting extends Matched {
  resolve(outcome: Outcome | Promise<Outcome>): void;
  reject(error: unknown): void;
}

/** A full commit. It is small enough to keep nothing else waiting for long. */
const GROUP = { publishes: 400, events: 1_000, deliveries: INLINE_DELIVERIES.ofOneWorkspace, bytes: 3 * 1024 * 1024 };
/** What an event costs in memory besides its data. */
const EVENT_OVERHEAD_BYTES = 256;
/** Callers that were just answered tend to come straight back. With many of them, one commit for all is worth a wait. */
const CROWD = { callers: 16, waitMs: 8 };
const KEY_RACE_TRIES = 10;
/** The owner of a batch that spans workspaces. No workspace's id has a space. */
const SEVERAL_WORKSPACES = "several workspaces";

function bytesOf({ dataBytes, metadata, rawBody }: EventDraft): number {
  let bytes = dataBytes + EVENT_OVERHEAD_BYTES + (rawBody?.text.length ?? 0);
  for (const name in metadata) bytes += name.length + (metadata[name]?.length ?? 0);
  return bytes;
}

function* matchAll(
  drafts: readonly EventDraft[],
  subscriptions: ReadonlyMap<string, Subscriptions>,
): Generator<void, Matched["recipients"]> {
  const recipients: Matched["recipients"] = [];
  for (const draft of drafts)
    yield void recipients.push(yield* (subscriptions.get(draft.workspaceId) as Subscriptions).match(draft));
  return recipients;
}

/** Stores events. Publishes that arrive together share one commit, and each is answered after it. */
export class Publisher {
  private readonly unstored = new Budget({
    name: `the ${describeBytes(LIMITS.waitingPublishBytes)} of events that may wait for the disk`,
    total: LIMITS.waitingPublishBytes,
    little: 2 * LIMITS.eventBytes,
  });
  private readonly waiting = new FairQueue<Waiting>();
  private readonly sideLine: SideLine;
  private readonly unanswered = new Set<Promise<unknown>>();
  private committing = false;
  private awaitedCrowd: { size: number; arrived(): void } | undefined;

  constructor(private readonly services: DeliveryServices) {
    this.sideLine = new SideLine(services.turns);
  }

  /** All of the drafts are stored, or none. */
  async publish(drafts: readonly EventDraft[]): Promise<PublishResult> {
    const first = drafts[0]?.workspaceId ?? "";
    const owner = drafts.every((draft) => draft.workspaceId === first) ? first : SEVERAL_WORKSPACES;
    const bytes = drafts.reduce((sum, draft) => sum + bytesOf(draft), 0);
    this.services.turns.noteActive(owner);
    this.services.turns.noteWorkspace(owner);
    const storing = this.unstored.use(owner, bytes, () => this.store(owner, drafts, bytes));
    this.unanswered.add(storing);
    try {
      return await storing;
    } finally {
      this.unanswered.delete(storing);
    }
  }

  async drain(): Promise<void> {
    await Promise.allSettled(this.unanswered);
  }

  // Matching can take long, so it comes before the commit, which only checks that no webhook has changed since.
  private async store(owner: string, drafts: readonly EventDraft[], bytes: number): Promise<PublishResult> {
    const outcome = await this.enqueue(await this.match(owner, drafts, bytes));
    if (outcome !== "outdated") return outcome;
    return (await this.enqueue({ ...(await this.match(owner, drafts, bytes)), basis: null })) as PublishResult;
  }

  private async match(owner: string, drafts: readonly EventDraft[], bytes: number): Promise<Matched> {
    const { registry, turns } = this.services;
    const basis = new Map<string, Promise<Subscriptions>>();
    const subscriptions = new Map<string, Subscriptions>();
    for (const { workspaceId } of drafts) {
      if (basis.has(workspaceId)) continue;
      const loading = registry.subscriptions(workspaceId);
      basis.set(workspaceId, loading);
      subscriptions.set(workspaceId, await loading);
    }
    const recipients = await turns.inSlices(owner, matchAll(drafts, subscriptions));
    const deliveries = recipients.reduce((sum, list) => sum + list.length, 0);
    const weight = Math.max(
      1 / GROUP.publishes,
      drafts.length / GROUP.events,
      deliveries / GROUP.deliveries,
      bytes / GROUP.bytes,
    );
    return { owner, drafts, recipients, basis, weight };
  }

  private enqueue(publish: Matched): Promise<Outcome> {
    if (publish.weight > this.services.turns.portion) return this.commitApart(publish);
    return new Promise((resolve, reject) => {
      this.waiting.add(publish.owner, { ...publish, resolve, reject });
      if (this.waiting.size === this.awaitedCrowd?.size) this.awaitedCrowd.arrived();
      if (!this.committing) void this.commitWaiting();
    });
  }

  private async commitApart(publish: Matched): Promise<Outcome> {
    return (await this.sideLine.run(publish.owner, () => this.commitRetrying([publish])))[0] as Outcome;
  }

  private async commitWaiting(): Promise<void> {
    this.committing = true;
    await nextTurn();
    while (this.waiting.size > 0) {
      await this.services.turns.afterConnections();
      const group = this.waiting.takeGroup((publish) => publish.weight, this.services.turns.portion);
      const wasFull = this.waiting.size > 0;
      try {
        const outcomes = await this.commitRetrying(group);
        group.forEach((publish, index) => publish.resolve(outcomes[index] as Outcome));
      } catch (error) {
        for (const publish of group) {
          if (isLockTimeout(error)) publish.resolve(this.commitApart(publish));
          else publish.reject(error);
        }
      }
      const callers = group.length + this.waiting.size;
      if (callers >= CROWD.callers && !wasFull) await this.waitForCrowd(callers);
      // On SQLite nothing above has let the event loop get to its sockets.
      else if (wasFull) await nextTurn();
    }
    this.committing = false;
  }

  private async waitForCrowd(size: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((arrived) => {
      this.awaitedCrowd = { size, arrived };
      timer = setTimeout(arrived, CROWD.waitMs);
    });
    clearTimeout(timer);
    this.awaitedCrowd = undefined;
  }

  // Another commit may store the same idempotency key or uid first. The next try then finds its event.
  private async commitRetrying(group: readonly Matched[]): Promise<Outcome[]> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.commit(group);
      } catch (error) {
        if (!isDuplicateKey(error) || tries === KEY_RACE_TRIES) throw error;
      }
    }
  }

  private async commit(group: readonly Matched[]): Promise<Outcome[]> {
    const { database, registry, clock, activity } = this.services;
    // After this, every webhook that was saved before these publishes arrived is known, on any process.
    const rows = new EventRows({ micros: await registry.sync(), now: clock.now() });
    const drafts = group.flatMap((publish) => publish.drafts);
    // In this order, an event that is stored between the two reads counts as a repeat, and not as a taken uid.
    const usedUids = await UsedUids.load(database.stores, drafts);
    const usedKeys = await UsedKeys.load(database.stores, drafts);
    const isOutdated = ({ basis }: Matched): boolean =>
      basis !== null && [...basis].some(([workspaceId, used]) => !registry.isCurrent(workspaceId, used));
    const outcomes = group.map((publish) =>
      isOutdated(publish) ? "outdated" : addPublish(rows, publish, usedKeys, usedUids),
    );
    if (rows.events.length === 0) return outcomes;

    const stored = group.filter((_, index) => addsEvents(outcomes[index] as Outcome));
    const newTypes = await findNewTypes(
      this.services,
      stored.flatMap((publish) => publish.drafts),
    );
    await database.transaction(
      async (stores) => {
        await addNewTypes(stores, newTypes, clock.now());
        await rows.write(stores);
      },
      { lockWait: "brief", isUrgent: rows.events.length < CROWD.callers },
    );
    rows.announce(database);
    activity.emit("published", rows.events.length);
    return outcomes;
  }
}

function addsEvents(outcome: Outcome): boolean {
  return outcome !== "outdated" && "events" in outcome && !outcome.repeated;
}

function addPublish(
  rows: EventRows,
  { drafts, recipients }: Matched,
  usedKeys: UsedKeys,
  usedUids: UsedUids,
): PublishResult {
  const conflictAt = usedKeys.findConflict(drafts);
  if (conflictAt >= 0) return { conflictAt };
  const takenAt = usedUids.take(drafts, (draft) => usedKeys.firstOf(draft) !== undefined);
  if (takenAt >= 0) return { conflictAt: takenAt, isUid: true };
  const storedBefore = rows.events.length;
  const events = drafts.map((draft, index) => {
    const event = usedKeys.firstOf(draft) ?? rows.add(draft, recipients[index] ?? []);
    usedKeys.remember(event);
    return event;
  });
  return { events, repeated: rows.events.length === storedBefore };
}
