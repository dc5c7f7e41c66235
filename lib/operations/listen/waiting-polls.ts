import type { Signal } from "@/db/engine";
import { LIMITS } from "@/lib/contracts/limits";
import { Problem } from "@/lib/contracts/problem";
import type { DeliveryServices } from "@/lib/delivery/services";
import { Budget } from "@/lib/delivery/shares/budget";
import type { RequestShare } from "../admission";

const LOOK_FOR_NEWS_MS = 1_000;

/** One open poll. */
export class Place {
  /** There has been something new since the poll last cleared this. */
  hasNews = false;
  /** Its client has gone, the process is stopping, or a change may have revoked its key. */
  mustEnd = false;
  private wake: (() => void) | undefined;

  /** With `webhookId`, its news is that webhook's having work, and not all that happens in its workspace. */
  constructor(
    readonly share: RequestShare,
    readonly webhookId: string | undefined,
  ) {}

  tell(what: "hasNews" | "mustEnd"): void {
    this[what] = true;
    this.wake?.();
  }

  /** Resolves early when the poll must end. */
  async sleep(milliseconds: number, { untilNews }: { untilNews: boolean }): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      timer = setTimeout(resolve, Math.max(milliseconds, 0));
      this.wake = () => void ((this.mustEnd || (untilNews && this.hasNews)) && resolve());
      this.wake();
    });
    clearTimeout(timer);
  }
}

/** Gives the way to take it out again. */
function enter(places: Map<string, Set<Place>>, key: string, place: Place): () => void {
  const neighbours = places.get(key) ?? new Set();
  places.set(key, neighbours.add(place));
  return () => {
    neighbours.delete(place);
    if (neighbours.size === 0) places.delete(key);
  };
}

/** The open polls of this process. They make no query until something happens in their own workspace. */
export class WaitingPolls {
  private readonly places = new Map<string, Set<Place>>();
  /** Those of `places` that pull, by webhook. */
  private readonly pulls = new Map<string, Set<Place>>();
  private readonly budget = new Budget({
    name: `the ${LIMITS.openPolls.toLocaleString("en")} long polls that may be open at once`,
    total: LIMITS.openPolls,
  });
  /** What was newest in each workspace at the last look. */
  private marks = new Map<string, string>();
  private isLooking = false;

  constructor(
    private readonly services: DeliveryServices,
    private readonly stopping: AbortSignal,
  ) {
    services.database.onSignal((signal) => this.hear(signal));
    services.registry.onChange((workspaceIds) => this.tell(workspaceIds ?? this.places.keys(), "mustEnd"));
    stopping.addEventListener("abort", () => this.tell(this.places.keys(), "mustEnd"));
  }

  /** Gives `poll` a place until it ends. Rejects with a 429 when the workspace has all that it may. */
  async hold<Result>(
    { workspaceId, webhookId }: { workspaceId: string; webhookId?: string },
    share: RequestShare,
    poll: (place: Place) => Promise<Result>,
  ): Promise<Result> {
    if (this.budget.heldBy(workspaceId) >= LIMITS.pollsPerWorkspace) {
      const detail = `A workspace may have ${LIMITS.pollsPerWorkspace} long polls open at once. Stop one, or try again.`;
      throw new Problem("rate_limited", detail, { retryAfterSeconds: 5 });
    }
    if (!this.budget.admits(workspaceId)) throw this.budget.refusal(workspaceId);
    this.budget.take(workspaceId);
    const place = new Place(share, webhookId);
    const gone = share.signal;
    const leave = [enter(this.places, workspaceId, place), webhookId && enter(this.pulls, webhookId, place)];
    const end = (): void => place.tell("mustEnd");
    gone.addEventListener("abort", end);
    if (gone.aborted || this.stopping.aborted) end();
    if (!this.isLooking && this.services.database.engine === "postgres") this.lookLater();
    try {
      return await poll(place);
    } finally {
      gone.removeEventListener("abort", end);
      for (const one of leave) if (one) one();
      this.budget.giveBack(workspaceId);
    }
  }

  private hear(signal: Signal): void {
    if ("webhookIds" in signal) {
      for (const id of signal.webhookIds) for (const place of this.pulls.get(id) ?? []) place.tell("hasNews");
    } else if (signal.kind === "history") {
      for (const id of signal.workspaceIds)
        for (const place of this.places.get(id) ?? []) if (!place.webhookId) place.tell("hasNews");
    }
  }

  private tell(workspaceIds: Iterable<string>, what: "hasNews" | "mustEnd"): void {
    for (const id of workspaceIds) for (const place of this.places.get(id) ?? []) place.tell(what);
  }

  private lookLater(): void {
    this.isLooking = true;
    setTimeout(() => void this.look(), LOOK_FOR_NEWS_MS).unref();
  }

  /** Behind a pooler in transaction mode, other processes' signals never come. One query stands in for all of them. */
  private async look(): Promise<void> {
    this.isLooking = this.places.size > 0 && !this.stopping.aborted;
    if (!this.isLooking) return;
    try {
      const marks = await this.services.database.stores.feeds.newestMarks([...this.places.keys()]);
      for (const [id, mark] of marks) if (mark !== this.marks.get(id)) this.tell([id], "hasNews");
      this.marks = marks;
    } catch (error) {
      this.services.report(error, "looking for news for long polls");
    }
    this.lookLater();
  }
}
