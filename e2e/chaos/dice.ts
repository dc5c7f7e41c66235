import { createHash } from "node:crypto";

/** Seeded choices. Each part of a run has its own, so that its choices do not depend on the others' timing. */
export class Dice {
  private rolls = 0;

  constructor(private readonly seed: string) {}

  for(part: string): Dice {
    return new Dice(`${this.seed}/${part}`);
  }

  /** A whole number, both ends included. */
  between(low: number, high: number): number {
    const roll = createHash("sha256").update(`${this.seed}#${this.rolls++}`).digest().readUInt32BE() / 2 ** 32;
    return low + Math.floor(roll * (high - low + 1));
  }

  chance(percent: number): boolean {
    return this.between(1, 100) <= percent;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)] as Item;
  }
}
