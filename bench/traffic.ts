import { randomUUID } from "node:crypto";
import { KILOBYTE, orders, type Payloads } from "./workload";

/** Who gets which event. Customer `i` has the workspace `w<i>`, and its webhook `j` is at `<receiver>/<j>`. */
export interface Traffic {
  /** For each customer. */
  webhooks: readonly number[];
  customerOf(n: number): number;
  payloads: Payloads;
  /** The share of first attempts that get a 500. Their retries succeed. */
  failing: number;
}

const CUSTOMERS = 1_000;
const SET_UP_AT_ONCE = 16;

/** The same number from 0 up to 1 for the same arguments, so that every contender gets the same traffic. */
export function chance(n: number, salt: number): number {
  let bits = Math.imul(n ^ Math.imul(salt, 0x9e3779b1), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 15), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** Chooses an index for each event, as often as its weight says. */
function weighted(weights: readonly number[], salt: number): (n: number) => number {
  let total = 0;
  const ends = weights.map((weight) => (total += weight));
  return (n) => {
    const point = chance(n, salt) * total;
    let [low, high] = [0, ends.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (point < (ends[middle] as number)) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}

const SIZES = [400, 1_500, 5_000, 20_000].map(orders);
const sizeOf = weighted([60, 30, 9, 1], 1);
const customers = Array.from({ length: CUSTOMERS }, (_, index) => index);

/** The second largest customer has half the events of the largest, the third a third, and so on. */
export const REAL: Traffic = {
  webhooks: customers.map((index) => 1 + (index % 3)),
  customerOf: weighted(
    customers.map((index) => 1 / (index + 1)),
    2,
  ),
  payloads: (n) => (SIZES[sizeOf(n)] as Payloads)(n),
  failing: 0.02,
};

/** The hardest case for the indexes: no customer is busier than another, and no event is stored for two deliveries. */
export const EVEN: Traffic = {
  webhooks: customers.map(() => 1),
  customerOf: (n) => Math.floor(chance(n, 2) * CUSTOMERS),
  payloads: KILOBYTE,
  failing: 0,
};

/** Calls `setUp` with each customer's workspace and number of webhooks, for several customers at once. */
export async function forEachCustomer(
  { webhooks }: Traffic,
  setUp: (workspace: string, webhooks: number) => Promise<void>,
): Promise<void> {
  const remaining = webhooks.entries();
  const takeTurns = async (): Promise<void> => {
    for (const [customer, count] of remaining) await setUp(`w${customer}`, count);
  };
  await Promise.all(Array.from({ length: SET_UP_AT_ONCE }, takeTurns));
}

export function fieldsOf({ customerOf }: Traffic): (n: number) => string {
  return (n) => `"workspace":"w${customerOf(n)}","type":"order.paid","idempotency_key":"${randomUUID()}",`;
}
