// What was seen from outside the server. Times are this process's `performance.now()`.

export interface Publish {
  numbers: number[];
  /** The event ids in each response that accepted it. Empty when no response came. */
  answers: string[][];
  sentAt: number;
  /** Of the first response that accepted it. */
  answeredAt: number;
}

/** One of the product's transactions, with the rows that it inserted into the outbox. */
export interface Transaction {
  numbers: number[];
  /** The rows that must be refused. */
  bad: number[];
  beganAt: number;
  /** Null when it was rolled back. */
  committedAt: number | null;
}

export interface Arrival {
  webhookId: string;
  eventId: string;
  number: number;
  /** The id of the process that sent it, or that pulled it. */
  sender: number;
  bodyHash: string;
  dataIsIntact: boolean;
  signatureIsValid: boolean;
  arrivedAt: number;
  /** When the receiver responded with 200; null when it did anything else. */
  acceptedAt: number | null;
  /** It was pulled and handled, and no response said that its acknowledgement counted. So it may come again. */
  isUnconfirmed?: boolean;
}

export interface Kill {
  sender: number;
  at: number;
}

/** A time in which a process that lives on may lose its leases. Null stands for every process. */
export interface Stall {
  sender: number | null;
  from: number;
  until: number;
}

export type Counts = Record<"pending" | "succeeded" | "failed", number>;

export interface Ledger {
  /** `ordered` is for those that are so from start to end. */
  webhooks: { id: string; type: string; ordered: boolean; pull?: boolean }[];
  publishes: Publish[];
  transactions: Transaction[];
  /** In the order in which they came. */
  arrivals: Arrival[];
  kills: Kill[];
  stalls: Stall[];
  /** How often each fault besides a kill was caused. */
  faults: Record<string, number>;
  edits: number;
  /** Wrong responses, and errors in a server's log. */
  surprises: string[];
  /** Read at the end. */
  storedEvents: { id: string; number: number }[];
  outboxRows: { number: number; error: string | null }[];
  /** Deliveries with more than one successful attempt in the log. */
  loggedTwice: { eventId: string; webhookId: string; successes: number }[];
  counters: { of: string; shown: Counts; rows: Counts }[];
  /** Stored counters that differ from the rows, those of retries and attempts among them. */
  counterErrors: object[];
}

export function emptyLedger(): Ledger {
  return {
    webhooks: [],
    publishes: [],
    transactions: [],
    arrivals: [],
    kills: [],
    stalls: [],
    faults: {},
    edits: 0,
    surprises: [],
    storedEvents: [],
    outboxRows: [],
    loggedTwice: [],
    counters: [],
    counterErrors: [],
  };
}
