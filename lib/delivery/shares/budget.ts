import { Problem } from "@/lib/contracts/problem";
import { FairQueue } from "./fair-queue";

/** An owner may hold this many times what is left free: four fifths of a budget when it is alone. */
const TIMES_FREE = 4;
/** Owners that hold little may overdraw the budget by this much, so a newcomer finds room in one that is spent. */
const OVERDRAFT = 0.5;

interface BudgetRules {
  /** Completes "This workspace is using its share of …" in a 429. It states the limit. */
  name: string;
  total: number;
  /** What counts as holding little. An owner that holds nothing always does. */
  little?: number;
  /** How far those that hold little may overdraw it, as a part of the total. */
  overdraft?: number;
  /** How many of one owner's requests may wait for room, and for how long. Without it none waits. */
  line?: { length: number; waitMs: number };
}

interface Waiter {
  owner: string;
  amount: number;
  admit(): void;
}

/** Gives back what was acquired. Only the first call counts. */
export type Release = () => void;

/**
 * A limited amount of something, such as bytes or requests, shared fairly. The more others hold, the less one owner
 * may take. An owner is a workspace's id, or a name for work that belongs to no single workspace.
 */
export class Budget {
  used = 0;
  private readonly held = new Map<string, number>();
  private readonly waiting = new FairQueue<Waiter>();

  constructor(private readonly rules: BudgetRules) {}

  heldBy(owner: string): number {
    return this.held.get(owner) ?? 0;
  }

  admits(owner: string, amount: number = 1): boolean {
    const { total, little = 0, overdraft = OVERDRAFT } = this.rules;
    const held = this.heldBy(owner);
    const free = total - this.used - amount;
    if (held + amount <= TIMES_FREE * free) return true;
    return (held === 0 || held + amount <= little) && free >= -overdraft * total;
  }

  /** Takes it whether or not there is room: for a caller that has asked `admits`, or that cannot wait. */
  take(owner: string, amount: number = 1): void {
    this.used += amount;
    this.held.set(owner, this.heldBy(owner) + amount);
  }

  giveBack(owner: string, amount: number = 1): void {
    this.used -= amount;
    const rest = this.heldBy(owner) - amount;
    if (rest > 0) this.held.set(owner, rest);
    else this.held.delete(owner);
    this.admitWaiting();
  }

  /** Waits for room behind the owner's earlier requests. Rejects with a 429 when its line is full or too slow. */
  async acquire(owner: string, amount: number = 1): Promise<Release> {
    if (this.waiting.lengthOf(owner) === 0 && this.admits(owner, amount)) this.take(owner, amount);
    else await this.waitInLine(owner, amount);
    let released = false;
    return () => {
      if (!released) this.giveBack(owner, amount);
      released = true;
    };
  }

  /** Holds `amount` while `work` runs. */
  async use<Result>(owner: string, amount: number, work: () => Promise<Result>): Promise<Result> {
    const release = await this.acquire(owner, amount);
    try {
      return await work();
    } finally {
      release();
    }
  }

  refusal(owner: string): Problem {
    const who = this.heldBy(owner) > 0 ? "This workspace is using its share" : "Other workspaces are using all";
    const detail = `${who} of ${this.rules.name}. Nothing was changed; try again.`;
    return new Problem("rate_limited", detail, { retryAfterSeconds: 1 });
  }

  private waitInLine(owner: string, amount: number): Promise<void> {
    const { line } = this.rules;
    if (!line || this.waiting.lengthOf(owner) >= line.length) return Promise.reject(this.refusal(owner));
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.waiting.remove(owner, waiter);
        reject(this.refusal(owner));
        this.admitWaiting();
      }, line.waitMs);
      const admit = (): void => {
        clearTimeout(timer);
        resolve();
      };
      const waiter: Waiter = { owner, amount, admit };
      this.waiting.add(owner, waiter);
    });
  }

  private admitWaiting(): void {
    while (this.waiting.size > 0) {
      const waiter = this.waiting.take(({ owner, amount }) => this.admits(owner, amount));
      if (!waiter) return;
      this.take(waiter.owner, waiter.amount);
      waiter.admit();
    }
  }
}
