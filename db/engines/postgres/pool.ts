import type pg from "pg";
import { isLockTimeout, isOutage } from "../../errors";
import { Connection, type Queryable } from "./connection";
import { FROZEN_AFTER_MS, markTransaction } from "./sessions";

const SIZE = 10;
/** The most transactions that may wait long for a lock. The other connections stay free for publishing and sending. */
const MOST_PATIENT = 6;
const WAIT_FOR_TURN_MS = 5_000;
const CLOSE_IDLE_AFTER_MS = 10_000;
export const STATEMENT_TIMEOUT_MS = 20_000;
const LOCK_TIMEOUT_MS = { brief: 50, patient: 5_000 };
/**
 * Brief transactions reach their rows by key. PostgreSQL would read whole tables while its statistics say that they are
 * small, and would compile a plan to machine code where it must read one after all.
 */
const BY_KEY = "set local enable_seqscan = off; set local jit = off;";

type LockWait = keyof typeof LOCK_TIMEOUT_MS;

interface Turn {
  isPatient: boolean;
  start(): void;
}

// The limits are set for each transaction, because a pooler refuses them at the start and shares a session's settings.
function begin(connection: Connection, lockWait: LockWait): Promise<unknown> {
  return connection.query(`begin isolation level read committed; ${lockWait === "brief" ? BY_KEY : ""}
    set local lock_timeout = ${LOCK_TIMEOUT_MS[lockWait]}; set local statement_timeout = ${STATEMENT_TIMEOUT_MS};
    set local idle_in_transaction_session_timeout = ${FROZEN_AFTER_MS}; ${markTransaction(connection.id)}`);
}

/** The connections that do the work. Everything on them runs in a transaction whose waits the server bounds. */
export class Pool implements Queryable {
  readonly busy = new Set<Connection>();
  /** The most recently used is last. */
  private idle: { connection: Connection; since: number }[] = [];
  private readonly turns = { waiting: new Set<Turn>(), running: 0, patient: 0 };
  private onNoneRunning: (() => void) | undefined;

  constructor(private readonly config: pg.ClientConfig) {}

  /** A statement that stands alone. Its BEGIN and COMMIT travel with it, so it still takes one round trip. */
  query<Row extends pg.QueryResultRow>(
    query: string | pg.QueryConfig,
    values?: unknown[],
  ): Promise<pg.QueryResult<Row>> {
    return this.use(false, async (connection) => {
      const sent = connection.together(
        () => [begin(connection, "patient"), connection.query<Row>(query, values), connection.query("commit")] as const,
      );
      for (const outcome of await Promise.allSettled(sent)) if (outcome.status === "rejected") throw outcome.reason;
      return sent[1];
    });
  }

  transaction<Result>(lockWait: LockWait, work: (connection: Connection) => Promise<Result>): Promise<Result> {
    return this.use(lockWait === "patient", async (connection) => {
      try {
        await begin(connection, lockWait);
        const result = await work(connection);
        // After a failed statement PostgreSQL responds to COMMIT with a silent rollback.
        if ((await connection.query("commit")).command !== "COMMIT")
          throw new Error("The transaction was rolled back.");
        return result;
      } catch (error) {
        await connection.query("rollback").catch(() => connection.drop());
        throw error;
      }
    });
  }

  /** Whatever silenced one connection has probably silenced these too. */
  dropIdle(): void {
    for (const { connection } of this.idle.splice(0)) connection.drop();
  }

  closeLongIdle(): void {
    const oldest = this.idle[0];
    if (oldest && performance.now() - oldest.since > CLOSE_IDLE_AFTER_MS) void this.idle.shift()?.connection.close();
  }

  /** Lets the work that has been asked for finish first. */
  async close(): Promise<void> {
    await new Promise<void>((resolve) => {
      this.onNoneRunning = resolve;
      this.startTurns();
    });
    await Promise.all(this.idle.splice(0).map(({ connection }) => connection.close()));
  }

  private async use<Result>(isPatient: boolean, work: (connection: Connection) => Promise<Result>): Promise<Result> {
    if (this.onNoneRunning) throw new Error("The database has been closed.");
    await this.waitForTurn(isPatient);
    this.idle = this.idle.filter(({ connection }) => !connection.isLost);
    const reused = this.idle.pop()?.connection;
    let connection = reused;
    try {
      this.busy.add((connection ??= new Connection(this.config)));
      if (!reused) await connection.open();
      return await work(connection);
    } catch (error) {
      // After a failover the old server may still respond, as a standby. A new connection finds the new primary.
      if (isOutage(error) && !isLockTimeout(error)) await connection?.close();
      throw error;
    } finally {
      if (connection) this.busy.delete(connection);
      if (connection && !connection.isLost) this.idle.push({ connection, since: performance.now() });
      this.turns.running--;
      if (isPatient) this.turns.patient--;
      this.startTurns();
    }
  }

  private waitForTurn(isPatient: boolean): Promise<void> {
    const { waiting } = this.turns;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        waiting.delete(turn);
        reject(Object.assign(new Error("All connections to PostgreSQL are busy."), { code: "ETIMEDOUT" }));
      }, WAIT_FOR_TURN_MS);
      const turn: Turn = { isPatient, start: () => resolve(clearTimeout(timer)) };
      waiting.add(turn);
      this.startTurns();
    });
  }

  private startTurns(): void {
    const { turns } = this;
    for (const turn of turns.waiting) {
      if (turns.running === SIZE) return;
      if (turn.isPatient && turns.patient === MOST_PATIENT) continue;
      turns.waiting.delete(turn);
      turns.running++;
      if (turn.isPatient) turns.patient++;
      turn.start();
    }
    if (turns.running === 0) this.onNoneRunning?.();
  }
}
