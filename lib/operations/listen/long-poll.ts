import { setTimeout as sleep } from "node:timers/promises";
import { invalidField } from "@/lib/contracts/problem";
import type { Services } from "../context";

const LOOK_EVERY_MS = 200;
/** How long past its wait a poll keeps skipping rows that the caller does not want. */
const CATCH_UP_MS = 2_000;

/** The longest that a row takes from getting its time to the start of its transaction, with room to spare. */
const SETTLE_MS = { sqlite: 2_000, postgres: 10_000 };

export interface Found<State, Item> {
  state: State;
  items: Item[];
  isBehind: boolean;
}

export interface Feed<State, Item> {
  /** A cursor of a feed with another name is refused. */
  name: string;
  start(time: number): State;
  /** Every row with a time before `settledBefore` is committed. */
  read(state: State, settledBefore: number): Promise<Found<State, Item>>;
}

export interface Poll {
  cursor?: string;
  since?: number;
  wait_seconds: number;
}

async function databaseTime({ registry }: Services): Promise<number> {
  return Math.floor((await registry.sync()) / 1000);
}

async function settledBefore(services: Services): Promise<number> {
  const { stores, engine } = services.database;
  const now = await databaseTime(services);
  return Math.min(now, (await stores.feeds.oldestOpenTransaction()) ?? now) - SETTLE_MS[engine];
}

// Sealed, because a position may name a row of another workspace.
function openCursor<State>({ keyring }: Services, cursor: string, name: string): State {
  try {
    return JSON.parse(keyring.open(cursor, name)) as State;
  } catch {
    throw invalidField("cursor", "Must be the cursor of an earlier answer for this workspace, unchanged.");
  }
}

/** Reads on until there is something new, the wait is over or the process stops. The caller holds all state. */
export async function longPoll<State, Item>(
  services: Services,
  poll: Poll,
  feed: Feed<State, Item>,
): Promise<{ data: Item[]; cursor: string }> {
  const { keyring, database, stopping } = services;
  const name = `cursor of ${feed.name}`;
  const revision = async (): Promise<number> => (await database.stores.installation.readRevision()).revision;
  const revisionAtStart = await revision();
  const deadline = performance.now() + (poll.cursor ? poll.wait_seconds * 1000 : 0);
  let state = poll.cursor
    ? openCursor<State>(services, poll.cursor, name)
    : feed.start(poll.since ?? (await databaseTime(services)));
  const answer = (data: Item[]): { data: Item[]; cursor: string } => ({
    data,
    cursor: keyring.seal(JSON.stringify(state), name),
  });

  for (let hasWaited = false; ; hasWaited = true) {
    const found = await feed.read(state, await settledBefore(services));
    // The caller's key may have been revoked meanwhile, so after any change it has to ask again.
    if (hasWaited && (await revision()) !== revisionAtStart) return answer([]);
    state = found.state;
    const isOver = performance.now() >= deadline + (found.isBehind ? CATCH_UP_MS : 0);
    if (found.items.length > 0 || isOver) return answer(found.items);
    await sleep(found.isBehind ? 0 : LOOK_EVERY_MS, undefined, { signal: stopping }).catch(() => {});
    if (stopping.aborted) return answer([]);
  }
}
