import type { QueuedDelivery, QueueRead } from "@/db/engine";
import type { Health } from "@/db/stores/health";
import type { FinishedAttempt } from "../courier";
import { GONE } from "../record/settle";
import type { Target } from "../registry/target";
import { Pace } from "./pace";
import { Window } from "./window";

/** Redeliveries go out beside the window, so that a backlog does not hold them up. */
const MANUAL_WINDOW = 4;

/**
 * One webhook's sending. The process that holds its lease makes all of its attempts, which is why its order,
 * rate limit and window hold across processes with no further agreement.
 */
export class Lane {
  /** There may be work that has not been read yet. */
  readonly wanted = { automatic: false, manual: false };
  readonly inFlight = { automatic: 0, manual: 0 };
  /** Deliveries in flight, or whose result is not committed yet. */
  readonly held = new Set<string>();
  readonly pace = new Pace();
  window = new Window();
  /** When to look again although nothing has happened. */
  wakeAt = Infinity;
  lastBusyAt = 0;
  /** On the monotonic clock, like `claimAfter` and `handOverUntil`. */
  leaseTrustedUntil = 0;
  claimAfter = 0;
  handOverUntil = 0;
  private pausedUntil = 0;
  private url: string | null | undefined;
  /** A 410 is on its way to the database, where it will disable the webhook. */
  private goneDeliveryId: string | null = null;

  constructor(readonly webhookId: string) {}

  get isIdle(): boolean {
    return this.held.size === 0 && !this.wanted.automatic && !this.wanted.manual;
  }

  /** Takes over what the last holder of the lease knew. */
  resume(health: Health): void {
    this.pausedUntil = health.pausedUntil ?? 0;
    this.pace.continueFrom(health.lastAttemptAt ?? -Infinity);
    if (health.failingSince !== null) this.window.shrink();
  }

  /** What to read now. Clears `wanted` for those reads; `accept` sets it again when there may be more. */
  plan(target: Target, now: number): QueueRead[] {
    this.followUrl(target.credentials.url);
    const { rateLimit, ordered } = target.webhook;
    let slots = this.pace.available(rateLimit, now);
    if (slots === 0) this.wakeBy(this.pace.nextSlot(rateLimit, now));

    const reads: QueueRead[] = [];
    const read = (mode: QueueRead["mode"], room: number): void => {
      const limit = Math.min(room, slots);
      if (limit <= 0) return;
      this.wanted[mode === "manual" ? "manual" : "automatic"] = false;
      reads.push({ webhookId: this.webhookId, mode, limit, except: [...this.held] });
      slots -= limit;
    };
    if (this.wanted.manual) read("manual", MANUAL_WINDOW - this.inFlight.manual);
    if (!this.wanted.automatic || this.goneDeliveryId !== null) return reads;
    if (now < this.pausedUntil) this.wakeBy(this.pausedUntil);
    else if (ordered) read("first", this.held.size === 0 ? 1 : 0);
    else read("due", this.window.size - this.inFlight.automatic);
    return reads;
  }

  /** Those of a read's deliveries that may start now. */
  accept(read: QueueRead, found: QueuedDelivery[], now: number): QueuedDelivery[] {
    if (read.mode === "manual") {
      this.wanted.manual ||= found.length === read.limit;
      return found;
    }
    // An answer that came during the read may have changed what the receiver can take.
    const room = now < this.pausedUntil || this.goneDeliveryId ? 0 : this.window.size - this.inFlight.automatic;
    // A first attempt is due whatever this machine's clock says.
    const due = found.filter(({ scheduleUsed, nextAttemptAt }) => {
      if (scheduleUsed === 0 || (nextAttemptAt ?? 0) <= now) return true;
      this.wakeBy(nextAttemptAt ?? now);
      return false;
    });
    this.wanted.automatic ||= due.length === read.limit || due.length > room;
    return due.slice(0, Math.max(room, 0));
  }

  /** `generation` is the window's at the attempt's start. */
  observe(attempt: FinishedAttempt, generation: number): void {
    if (attempt.target.credentials.url !== this.url) return;
    const { log, retryAfterMs, finishedAt } = attempt;
    if (retryAfterMs) this.pausedUntil = Math.max(this.pausedUntil, finishedAt + retryAfterMs);
    if (log.trigger !== "automatic") return;
    if (log.statusCode === GONE) this.goneDeliveryId ??= log.deliveryId;
    this.window.observe(attempt, generation, this.wanted.automatic);
  }

  letGo(deliveryId: string): void {
    this.held.delete(deliveryId);
    if (this.goneDeliveryId === deliveryId) this.goneDeliveryId = null;
  }

  /** The webhook is disabled or deleted. Should it come back, it starts afresh. */
  standDown(): void {
    this.wanted.automatic = this.wanted.manual = false;
    this.startAfresh();
  }

  wakeBy(time: number): void {
    this.wakeAt = Math.min(this.wakeAt, time);
  }

  private followUrl(url: string | null): void {
    if (this.url !== undefined && this.url !== url) this.startAfresh();
    this.url = url;
  }

  private startAfresh(): void {
    this.pausedUntil = 0;
    this.window = new Window();
  }
}
