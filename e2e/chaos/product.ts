import { setTimeout as sleep } from "node:timers/promises";
import type { Product } from "@/testing/outbox";
import type { Dice } from "./dice";
import { dataOf, numberIn, typeOf } from "./events";
import type { Ledger, Transaction } from "./ledger";

const WRITERS = 3;
/** Far from the numbers of the events that are published over HTTP. */
const FIRST_NUMBER = 1_000_000_000;
/** Longer than a frozen process can hold the outbox. */
const PATIENCE_MS = 45_000;
const INSERT = "insert into hookline_outbox (type, data, workspace, idempotency_key) values ($1, $2, $3, $4)";

/** Overlapping transactions, so that they commit out of the order of their ids. Some roll back, and some rows are bad. */
export async function writeToOutbox(product: Product, ledger: Ledger, dice: Dice, calm: AbortSignal): Promise<void> {
  let nextNumber = FIRST_NUMBER;
  async function write(own: Dice): Promise<void> {
    const client = await product.connect();
    try {
      while (!calm.aborted) {
        const transaction: Transaction = { numbers: [], bad: [], beganAt: performance.now(), committedAt: null };
        ledger.transactions.push(transaction);
        await client.query("begin");
        for (let rows = own.chance(60) ? 1 : own.between(2, 20); rows > 0; rows--) {
          const [number, isBad] = [nextNumber++, own.chance(2)];
          (isBad ? transaction.bad : transaction.numbers).push(number);
          const key = own.chance(30) ? `k${number}` : null;
          await client.query(INSERT, [typeOf(number), dataOf(number), isBad ? "nobody" : null, key]);
        }
        await sleep(own.between(0, 200));
        const commits = own.chance(75);
        await client.query(commits ? "commit" : "rollback");
        if (commits) transaction.committedAt = performance.now();
        await sleep(own.between(0, 100));
      }
    } finally {
      await client.end();
    }
  }
  await Promise.all(Array.from({ length: WRITERS }, (_, index) => write(dice.for(`writer ${index}`))));
}

/** Waits until no row is waiting, or the outbox has stood still for so long that the ledger should say so. */
export async function readOutbox(product: Product, ledger: Ledger): Promise<void> {
  let least = Infinity;
  let movedAt = performance.now();
  while (least > 0 && performance.now() - movedAt < PATIENCE_MS) {
    await sleep(100);
    const waiting = await product.waiting();
    if (waiting < least) [least, movedAt] = [waiting, performance.now()];
  }
  const rows = await product.query<{ start: string; error: string | null }>(
    "select left(data::text, 30) as start, error from hookline_outbox",
  );
  ledger.outboxRows = rows.map(({ start, error }) => ({ number: numberIn(start), error }));
}
