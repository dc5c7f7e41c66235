import type { Ledger, Transaction } from "./ledger";

/** The rows whose event is not later than that of the row before, or than those committed before their transaction began. */
function outOfOrder(committed: readonly Transaction[], idOf: ReadonlyMap<number, string>): number[] {
  const byCommit = committed.toSorted((left, right) => Number(left.committedAt) - Number(right.committedAt));
  const found: number[] = [];
  let highest = "";
  let ended = 0;
  for (const { numbers, beganAt } of committed.toSorted((left, right) => left.beganAt - right.beganAt)) {
    for (; Number(byCommit[ended]?.committedAt) < beganAt; ended++) {
      for (const id of byCommit[ended]?.numbers.map((number) => idOf.get(number) ?? "") ?? []) {
        if (id > highest) highest = id;
      }
    }
    let before = highest;
    for (const number of numbers) {
      const id = idOf.get(number);
      if (id === undefined) continue;
      if (id <= before) found.push(number);
      before = id;
    }
  }
  return found;
}

/** The outbox's own promises. That no row makes two events, and that they all arrive, is checked for every event. */
export function balanceOutbox({ transactions, outboxRows, storedEvents }: Ledger): {
  cases: Record<string, string[]>;
  figures: Record<string, number>;
} {
  const idOf = new Map(storedEvents.map(({ number, id }) => [number, id]));
  const errorOf = new Map(outboxRows.map(({ number, error }) => [number, error]));
  const committed = transactions.filter(({ committedAt }) => committedAt !== null);
  const good = committed.flatMap(({ numbers }) => numbers);
  const bad = new Set(committed.flatMap((transaction) => transaction.bad));
  const undone = transactions.flatMap((one) => (one.committedAt === null ? [...one.numbers, ...one.bad] : []));

  const cases = {
    "every committed row is an event": good.filter((number) => !idOf.has(number)),
    "no row that was rolled back is an event": undone.filter((number) => idOf.has(number)),
    "a bad row stays, with its reason": [...bad].filter(
      (one) => idOf.has(one) || !errorOf.get(one)?.includes("nobody"),
    ),
    "no other row stays": [...errorOf.keys()].filter((number) => !bad.has(number)),
    "rows keep their order": outOfOrder(committed, idOf),
  };
  return {
    cases: Object.fromEntries(Object.entries(cases).map(([promise, numbers]) => [promise, numbers.map(String)])),
    figures: {
      "outbox rows published": good.filter((number) => idOf.has(number)).length,
      "outbox rows rolled back": undone.length,
      "outbox rows refused": bad.size,
    },
  };
}
