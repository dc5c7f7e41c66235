import type { SQL, SQLWrapper } from "drizzle-orm";
import type { NodePgDatabase } from "drizzle-orm/node-postgres";
import type { EventOrigin } from "@/lib/contracts/operations/events";
import type { TextPattern } from "@/lib/json/text-search";
import type { Row, TableName, Tables } from "./schema";

/** One statement for many rows. It skips Drizzle's query builder, which costs ten times the write itself. */
export interface BulkWrite<Name extends TableName = TableName, Field extends string = string> {
  table: Name;
  /** `add` inserts a row, or adds its numbers to those of the row with the same keys. */
  kind: "insert" | "add" | "update";
  keys?: readonly Field[];
  /** The columns besides the keys; all of them when absent. */
  values?: readonly Field[];
}

/** What the loop asks of one webhook's queue. */
export interface QueueRead {
  webhookId: string;
  /** `due`: by their time. `first`: the earliest pending event, due or not, unless a fan-out may owe an earlier one. `manual`: redeliveries. */
  mode: "due" | "first" | "manual";
  limit: number;
  /** Deliveries that the loop is still working on. */
  except: readonly string[];
}

/** A first attempt is due at once, so it is read even if the clock has since stepped back past its time. */
export interface DueTimes {
  by: number;
  /** Never before `by`. */
  firstAttemptsBy: number;
}

/** Larger payloads are read only when there is memory to send them. */
export const INLINE_DATA_BYTES = 32 * 1024;

export interface QueuedDelivery {
  id: string;
  webhookId: string;
  formatVersion: string;
  attemptCount: number;
  scheduleUsed: number;
  nextAttemptAt: number | null;
  type: string;
  origin: EventOrigin;
  createdAt: number;
  /** Of the data and the metadata. Both are null when it is over `INLINE_DATA_BYTES`. */
  bytes: number;
  metadata: string | null;
  data: string | null;
}

/** A caller's own name for an event, which is unique in a workspace. */
export interface EventName {
  workspaceId: string;
  name: string;
}

export type NameColumn = "idempotency_key" | "uid";

/** What a process reads before it makes events. */
export interface Revision {
  revision: number;
  /** The database's own time, which all processes share. */
  nowMicros: number;
  lastEventId: string | null;
}

/** The statements that are hot, or that need an engine's own locks. */
export interface EngineStatements {
  readRevision(): Promise<Revision>;
  /** Those of the names that an event has, each with its id. */
  findEvents(column: NameColumn, names: readonly EventName[]): Promise<(EventName & { id: string })[]>;
  bulk(write: BulkWrite, rows: readonly object[]): Promise<void>;
  /** Writes of one transaction that need nothing from each other. Over a network they share a round trip. */
  together(writes: readonly (() => Promise<void>)[]): Promise<void>;
  /** Active webhooks that are pushed to, with a redelivery or with work due by `dueBy`, that no other process holds. */
  findDueWebhooks(owner: string, dueBy: number): Promise<{ webhookId: string; manual: boolean }[]>;
  /** Takes or renews leases, and returns those that `owner` now holds. Neither this nor a release waits for a row. */
  takeLeases(owner: string, webhookIds: readonly string[], leaseMs: number): Promise<string[]>;
  releaseLeases(owner: string, webhookIds: readonly string[]): Promise<void>;
  /** Answers in the order of `reads`. */
  readQueues(reads: readonly QueueRead[], due: DueTimes): Promise<QueuedDelivery[][]>;
  /** Inside a transaction these keep other writers off the rows until it ends. */
  lockDeliveries(ids: readonly string[]): Promise<Row<"deliveries">[]>;
  lockHealth(webhookIds: readonly string[]): Promise<Row<"webhookHealth">[]>;
  tryLockFanOut(id: string): Promise<Pick<Row<"fanOuts">, "nextEventId" | "nextWebhook"> | undefined>;
  addToCounters(counts: readonly Row<"deliveryCounts">[], times: readonly Row<"responseTimes">[]): Promise<void>;
  /** Tells whether more changes are waiting. */
  foldCounters(): Promise<boolean>;
  /** Conditions for scans. A null column does not match. */
  textMatches(column: SQLWrapper, pattern: TextPattern): SQL;
  uuidIs(deliveryId: SQLWrapper, uuid: string): SQL;
  /** When the oldest of Hookline's open transactions began. Null where a reader never runs beside one. */
  oldestOpenTransaction(): Promise<number | null>;
  tryHousekeepingLock(): Promise<boolean>;
  /** Keeps housekeeping from removing anything until the transaction ends. */
  holdOffHousekeeping(): Promise<void>;
  /** Until the transaction ends. See `ErasureStore`. */
  lockErasure(workspaceId: string, mode: "shared" | "exclusive"): Promise<void>;
}

/** What a store works with: the whole database, or one transaction. */
export interface Session {
  orm: NodePgDatabase;
  tables: Tables;
  statements: EngineStatements;
}

/** A hint to other processes. Each also polls, so a lost one costs only time. */
export type Signal =
  | { kind: "changed" }
  | { kind: "due" | "manual"; webhookIds: readonly string[] }
  /** `history`: these have new events, deliveries or attempts. `fan-out`: they have deliveries to be written. */
  | { kind: "history" | "fan-out"; workspaceIds: readonly string[] };

export interface TransactionOptions {
  /** `brief` gives up on another transaction's lock after a moment, with an error that `isLockTimeout` knows. */
  lockWait?: "brief";
  /**
   * It writes a few rows, and somebody waits for it. SQLite then blocks the thread for its sync, because the result of a sync on
   * another thread would wait behind other workspaces' steps.
   */
  isUrgent?: boolean;
}

export interface Engine {
  readonly name: "sqlite" | "postgres";
  readonly session: Session;
  /**
   * Runs `work` atomically, and resolves once the commit is on disk. `work` may await nothing but its own
   * queries, and may be run again after a deadlock.
   */
  transaction<Result>(work: (session: Session) => Promise<Result>, options?: TransactionOptions): Promise<Result>;
  /** Where long reads on `session` would block the thread: a session that reads on threads which run `program`. */
  openScans?(program: string): Session;
  notifyOthers(signal: Signal): void;
  /** Some work has waited for seconds on a connection that seems to have gone silent. */
  suspectsSilence(): boolean;
  /** Hands some free space back to the file system, and tells whether there is more. */
  shrink(): Promise<boolean>;
  /** Soon removes the earlier versions of rows that the engine keeps in its files, where Hookline can. */
  wipeOldCopies?(): void;
  close(): Promise<void>;
}
