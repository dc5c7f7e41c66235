import { expect, it } from "vitest";
import { emptyLedger, type Ledger } from "./ledger";
import { balanceOutbox } from "./outbox-balance";

/** The first two transactions overlap, the third follows them, and the fourth is rolled back. */
function ledgerWith(storedInOrder: number[], outboxRows = [{ number: 9, error: 'No "nobody".' }]): Ledger {
  return {
    ...emptyLedger(),
    transactions: [
      { numbers: [1, 2], bad: [9], beganAt: 0, committedAt: 20 },
      { numbers: [3], bad: [], beganAt: 5, committedAt: 10 },
      { numbers: [4], bad: [], beganAt: 30, committedAt: 40 },
      { numbers: [5], bad: [], beganAt: 50, committedAt: null },
    ],
    storedEvents: storedInOrder.map((number, index) => ({ id: `evt_${index}`, number })),
    outboxRows,
  };
}

it.each([
  [ledgerWith([1, 2, 3, 4]), []],
  [ledgerWith([3, 1, 2, 4]), []],
  [ledgerWith([1, 3, 4]), ["every committed row is an event"]],
  [ledgerWith([1, 2, 3, 4, 5]), ["no row that was rolled back is an event"]],
  [ledgerWith([2, 1, 3, 4]), ["rows keep their order"]],
  [ledgerWith([1, 2, 4, 3]), ["rows keep their order"]],
  [
    ledgerWith([1, 2, 3, 4], [{ number: 4, error: "Busy." }]),
    ["a bad row stays, with its reason", "no other row stays"],
  ],
])("finds the broken promises of ledger %#", (ledger, broken) => {
  const { cases } = balanceOutbox(ledger);
  expect(Object.keys(cases).filter((promise) => cases[promise].length > 0)).toEqual(broken);
});
