import { idBoundary, timeOfId } from "@/db/ids";
import { describeBytes, LIMITS } from "@/lib/contracts/limits";
import { invalidField } from "@/lib/contracts/problem";
import type { Keyring } from "@/lib/crypto/keyring";
import type { DeliveryServices } from "@/lib/delivery/services";
import { Budget } from "@/lib/delivery/shares/budget";
import type { Admission, RequestShare } from "../admission";
import type { Rest } from "./position";
import { type Place, WaitingPolls } from "./waiting-polls";

/** How long past its wait a poll keeps skipping rows that the caller does not want. */
const CATCH_UP_MS = 2_000;
/** The pause after a read that found only such rows, which a busy workspace would otherwise cause at every commit. */
const PAUSE_MS = 200;
/** The longest that a row takes from getting its time to the start of its transaction, with room to spare. */
const SETTLE_MS = { sqlite: 2_000, postgres: 10_000 };
const KEEP_SETTLED_TIME_MS = 200;
const WAIT_TO_READ_MS = 8_000;

interface Found<State, Item> {
  state: State;
  items: Item[];
  rest: Rest;
}

/** Where a new poll starts: at this time of event ids, and with the events whose ids sort after `afterEventId`. */
interface Start {
  time: number;
  afterEventId: string;
}

interface Feed<State, Item> {
  workspaceId: string;
  /** A cursor of another kind, or of another workspace, is refused. */
  kind: "events" | "deliveries";
  start(start: Start): State;
  /** Every row with a time before `settledBefore` is committed. */
  read(state: State, settledBefore: number): Promise<Found<State, Item>>;
}

interface Poll {
  cursor?: string;
  since?: number;
  wait_seconds: number;
}

interface PollServices extends DeliveryServices {
  keyring: Keyring;
  admission: Admission;
  stopping: AbortSignal;
}

/** Runs long polls. Their callers hold all state, in the cursor. Times are those of event ids, which never descend. */
export class LongPolls {
  readonly waiting: WaitingPolls;
  /** A read may build a full response. So a workspace has one read at a time, and a process three. */
  private readonly building = new Budget({
    name: `the responses to long polls, of up to ${describeBytes(LIMITS.pollResponseBytes)}, that are built at once`,
    total: 2 * LIMITS.pollResponseBytes,
    line: { length: LIMITS.pollsPerWorkspace, waitMs: WAIT_TO_READ_MS },
  });
  private settled = { before: 0, askedAt: -Infinity };

  constructor(private readonly services: PollServices) {
    this.waiting = new WaitingPolls(services, services.stopping);
  }

  /** Reads on until there is something new, the wait is over or the poll must end. */
  run<State, Item>(
    share: RequestShare,
    poll: Poll,
    feed: Feed<State, Item>,
  ): Promise<{ data: Item[]; cursor: string }> {
    // Sealed, because a position may name a row of another workspace.
    const name = `cursor of ${feed.kind} in ${feed.workspaceId}`;
    return this.waiting.hold(feed, share, async (place) => {
      const from = poll.cursor ? this.openCursor<State>(poll.cursor, name) : feed.start(await this.startOf(poll));
      share.stopCounting();
      const { state, items } = await this.follow(place, feed, from, poll.cursor ? poll.wait_seconds * 1000 : 0);
      return { data: items, cursor: this.services.keyring.seal(JSON.stringify(state), name) };
    });
  }

  /**
   * Polls that are woken together would each build a response, so they wait while too many of those are unread.
   * Undefined when the client has gone.
   */
  async build<Result>(place: Place, workspaceId: string, read: () => Promise<Result>): Promise<Result | undefined> {
    const { admission, turns } = this.services;
    const { owner, signal } = place.share;
    for (;;) {
      if (!admission.responses.admits(owner)) (await admission.responses.acquire(owner))();
      const release = await this.building.acquire(workspaceId, LIMITS.pollResponseBytes);
      try {
        if (signal.aborted) return undefined;
        await turns.next(workspaceId);
        if (!admission.responses.admits(owner)) continue;
        place.hasNews = false;
        return await read();
      } finally {
        release();
      }
    }
  }

  private async follow<State, Item>(
    place: Place,
    feed: Feed<State, Item>,
    from: State,
    waitMs: number,
  ): Promise<{ state: State; items: Item[] }> {
    const deadline = performance.now() + waitMs;
    let state = from;
    for (let hasWaited = false; ; hasWaited = true) {
      const read = async (): Promise<Found<State, Item>> => feed.read(state, await this.settledBefore());
      const found = await this.build(place, feed.workspaceId, read);
      if (!found) return { state, items: [] };
      if (hasWaited && found.items.length > 0) await this.services.registry.sync();
      // The caller's key may have been revoked meanwhile, so after a change it has to ask again.
      if (hasWaited && place.mustEnd) return { state, items: [] };
      state = found.state;
      const isOver = performance.now() >= deadline + (found.rest === "ready" ? CATCH_UP_MS : 0);
      if (found.items.length > 0 || isOver) return found;
      const left = (): number => Math.ceil(deadline - performance.now()) + 1;
      if (found.rest === "unsettled" || (found.rest === "none" && hasWaited)) {
        await place.sleep(Math.min(PAUSE_MS, left()), { untilNews: false });
      }
      if (found.rest === "none") await place.sleep(left(), { untilNews: true });
      if (place.mustEnd) return found;
    }
  }

  private async startOf({ since }: Poll): Promise<Start> {
    if (since !== undefined) return { time: since, afterEventId: idBoundary("evt", since) };
    const { registry, database, clock } = this.services;
    const { lastEventId } = await database.stores.installation.readRevision();
    const time = Math.floor((await registry.sync()) / 1000);
    // After the clock has stepped back, a process that starts later goes on from the last stored id, not from `time`.
    const byClock = idBoundary("evt", Math.min(time, clock.now()));
    const isAhead = lastEventId !== null && lastEventId > byClock && timeOfId(lastEventId) <= time;
    return { time, afterEventId: isAhead ? lastEventId : byClock };
  }

  /** An earlier result is only more cautious, so polls that are woken together share one. */
  private async settledBefore(): Promise<number> {
    const { registry, database, clock } = this.services;
    const askedAt = clock.elapsed();
    if (askedAt - this.settled.askedAt < KEEP_SETTLED_TIME_MS) return this.settled.before;
    const time = Math.floor((await registry.sync()) / 1000);
    // The database tells it by its wall clock, which ids may be ahead of.
    const openSince = await database.stores.feeds.oldestOpenTransaction();
    const openForMs = Math.max(clock.now() - (openSince ?? Infinity), 0);
    this.settled = { before: time - openForMs - SETTLE_MS[database.engine], askedAt };
    return this.settled.before;
  }

  private openCursor<State>(cursor: string, name: string): State {
    try {
      return JSON.parse(this.services.keyring.open(cursor, name)) as State;
    } catch {
      throw invalidField("cursor", "Must be the cursor of an earlier response for this workspace, unchanged.");
    }
  }
}
