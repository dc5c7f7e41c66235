import { idBoundary } from "@/db/ids";
import type { Stores } from "@/db/stores";
import type { AttemptMessage } from "@/db/stores/erasure";
import type { EventSize } from "@/db/stores/pruning";
import { Tally } from "@/db/stores/tally";
import { ALL_WORKSPACES } from "@/lib/contracts/fields";
import type { QueueWork } from "../backlog/queue-work";
import { eventsOfOneStep } from "../housekeeping/step-size";
import { parseMetadata } from "../publish/event-rows";
import { erasedDelivery, withoutQuote } from "./remains";

/** One step of looking through metadata, which has no index. */
const WINDOW = { events: 4_000, bytes: 6 * 1024 * 1024 };

interface MetadataMatch {
  /** Null for all of them. */
  workspaceId: string | null;
  metadata: Readonly<Record<string, string>>;
  until: number;
}

interface ErasedStep {
  /** How many of the given events it dealt with, and how many of those were not erased before. */
  taken: number;
  erased: number;
  /** Those that had a pending delivery, behind which an ordered webhook may have been waiting. */
  freedWebhookIds: string[];
}

async function removeQuote({ erasure }: Stores, webhookId: string, attempt: AttemptMessage): Promise<void> {
  const message = withoutQuote(attempt);
  if (message !== (attempt.errorMessage ?? "")) await erasure.replaceMessage(webhookId, attempt, message);
}

/** An event and all its copies go in one transaction, so nobody ever reads a pending delivery of an erased event. */
async function eraseFirst(stores: Stores, events: readonly EventSize[], now: number): Promise<ErasedStep> {
  await stores.erasure.lock((events[0] as EventSize).workspaceId);
  const step = await eventsOfOneStep(stores, events);
  const found = step.flatMap(({ deliveries }) => deliveries);
  await stores.health.lock([...new Set(found.map(({ webhookId }) => webhookId))]);
  const deliveries = (await stores.queue.lock(found.map(({ id }) => id))).filter(({ erasedAt }) => erasedAt === null);

  const tally = new Tally();
  const ended = deliveries.map((before) => {
    const after = erasedDelivery(before, now);
    tally.move(before, after);
    return after;
  });
  await stores.queue.saveSchedules(ended);
  await stores.counters.add(tally);
  const webhookIdOf = new Map(deliveries.map(({ id, webhookId }) => [id, webhookId]));
  for (const attempt of await stores.erasure.eraseAttempts(deliveries)) {
    await removeQuote(stores, webhookIdOf.get(attempt.deliveryId) as string, attempt);
  }
  await stores.inbox.removeOf(deliveries, { alsoUnattributed: true });
  const eventIds = step.map(({ event }) => event.id);
  const freed = deliveries.filter(({ status }) => status === "pending").map(({ webhookId }) => webhookId);
  return {
    taken: step.length,
    erased: await stores.erasure.eraseEvents(eventIds, now),
    freedWebhookIds: [...new Set(freed)],
  };
}

/** Erases some events of one workspace, and takes them off the list. */
async function eraseStep({ services: { database, clock } }: QueueWork, events: EventSize[]): Promise<number> {
  const { workspaceId } = events[0] as EventSize;
  const end = events.findIndex((event) => event.workspaceId !== workspaceId);
  const ofWorkspace = end < 0 ? events : events.slice(0, end);
  const step = await database.transaction((stores) => eraseFirst(stores, ofWorkspace, clock.now()));
  events.splice(0, step.taken);
  database.wipeOldCopies();
  if (step.freedWebhookIds.length > 0) database.signal({ kind: "due", webhookIds: step.freedWebhookIds });
  database.signal({ kind: "history", workspaceIds: [workspaceId] });
  return step.erased;
}

export function eraseEvent(work: QueueWork, event: EventSize): Promise<void> {
  return work.walk(event.workspaceId, "", () => eraseStep(work, [event]).then(() => null));
}

/** `oldestId` is where the next step goes on, and null at the end of the history. */
async function findMatches(
  { events, erasure }: Stores,
  { workspaceId, metadata }: MetadataMatch,
  before: string,
): Promise<{ matches: EventSize[]; oldestId: string | null }> {
  const window = await events.searchWindow({ workspaceId, before }, WINDOW);
  if (!window) return { matches: [], oldestId: null };
  const pairs = Object.entries(metadata);
  // Metadata is stored as `JSON.stringify` writes it. The same text can also end a longer key, so each is checked.
  const texts = pairs.map(([name, value]) => `${JSON.stringify(name)}:${JSON.stringify(value)}`);
  const candidates = await erasure.withinMetadata({ workspaceId, oldestId: window.oldestId, before }, texts);
  const matches = candidates.filter((event) => {
    const stored = parseMetadata(event.metadata);
    return pairs.every(([name, value]) => stored[name] === value);
  });
  matches.sort(
    (left, right) => Number(left.workspaceId > right.workspaceId) - Number(left.workspaceId < right.workspaceId),
  );
  return { matches, oldestId: window.oldestId };
}

/** Erases the events that have all of these values, newest first, or only counts them. Gives their number. */
export async function eraseByMetadata(work: QueueWork, match: MetadataMatch, dryRun: boolean): Promise<number> {
  const owner = match.workspaceId ?? ALL_WORKSPACES;
  let found: EventSize[] = [];
  let count = 0;
  await work.walk(owner, idBoundary("evt", match.until), async (before) => {
    if (found.length > 0) {
      count += await eraseStep(work, found);
      return before;
    }
    const { matches, oldestId } = await work.services.scans.run(owner, (stores) => findMatches(stores, match, before));
    if (dryRun) count += matches.length;
    else found = matches;
    return oldestId;
  });
  return count;
}

/** Removes what the receiver responded to one attempt. False when there is no such attempt. */
export async function eraseResponse(
  stores: Stores,
  { id, webhookId }: { id: string; webhookId: string },
  number: number,
): Promise<boolean> {
  await stores.health.lock([webhookId]);
  const [attempt] = await stores.erasure.eraseResponse(id, number);
  if (attempt) await removeQuote(stores, webhookId, attempt);
  return attempt !== undefined;
}
