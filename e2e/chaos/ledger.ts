// What was seen from outside the server. Times are this process's `performance.now()`.

export interface Publish {
  numbers: number[];
  /** The event ids in each answer that accepted it. Empty when no answer came. */
  answers: string[][];
}

export interface Arrival {
  webhookId: string;
  eventId: string;
  bodyHash: string;
  dataIsIntact: boolean;
  signatureIsValid: boolean;
  /** When the receiver answered 200; null when it did anything else. */
  acceptedAt: number | null;
  connection: { closedAt: number };
}

export interface Kill {
  /** An answer from before this time should have been committed. */
  inFlightSince: number;
  /** By now the receivers have seen the end of the dead process's connections. */
  settledAt: number;
}

export type Counts = Record<"pending" | "succeeded" | "failed", number>;

export interface Ledger {
  webhooks: { id: string; type: string }[];
  publishes: Publish[];
  /** In the order in which they came. */
  arrivals: Arrival[];
  kills: Kill[];
  edits: number;
  /** Wrong answers, and errors in a server's log. */
  surprises: string[];
  /** Read at the end. */
  storedEvents: { id: string; number: number }[];
  counters: { of: string; shown: Counts; rows: Counts }[];
}

export function emptyLedger(): Ledger {
  return {
    webhooks: [],
    publishes: [],
    arrivals: [],
    kills: [],
    edits: 0,
    surprises: [],
    storedEvents: [],
    counters: [],
  };
}
