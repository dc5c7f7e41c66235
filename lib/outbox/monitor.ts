import { setTimeout as sleep } from "node:timers/promises";
import type { OutboxTable } from "@/db/outbox/table";
import { toTimestamp } from "@/lib/contracts/fields";
import {
  OUTBOX_COUNTED_ROWS,
  OUTBOX_LISTED_ROWS,
  type OutboxProblem,
  type OutboxStatus,
} from "@/lib/contracts/operations/outbox";
import type { Clock } from "@/lib/delivery/clock";
import { databaseProblem } from "./trouble";

const DEADLINE_MS = 3_000;
/** Any number of dashboards and scrapes share one look at the product's database. */
const REUSE_MS = 1_000;
const ASK_AGAIN_MS = 60_000;
/** For clocks that are stepped, and for rows whose times are not quite in the order of their ids. */
const MARGIN_MS = 3_600_000;

const UNKNOWN = { waiting: null, lag_seconds: null, refused: null, refused_rows: [] };
const SILENT: OutboxProblem = { message: "The outbox's database does not respond.", sql: null };

/** Says how the outbox is doing. It reads the table, so every process gives the same figures. */
export class OutboxMonitor {
  /** Why this process's last round failed. */
  relayProblem: OutboxProblem | null = null;
  private look: { status: Promise<OutboxStatus>; endedAt: number } | undefined;
  private settledUntil = 0;
  private askedAt = -Infinity;

  /** `table` is null without HOOKLINE_OUTBOX_URL. */
  constructor(
    private readonly table: OutboxTable | null,
    private readonly clock: Clock,
  ) {}

  /** Never rejects, and does not wait long for a silent database. */
  async status(): Promise<OutboxStatus> {
    if (!this.table) return { enabled: false, problem: null, ...UNKNOWN };
    if (!this.look || performance.now() - this.look.endedAt >= REUSE_MS) {
      const reading = this.read(this.table);
      const overdue = sleep(DEADLINE_MS, { enabled: true, problem: SILENT, ...UNKNOWN }, { ref: false });
      const look = (this.look = { status: Promise.race([reading, overdue]), endedAt: Infinity });
      // One that is overdue stays the only one until it ends, so that they cannot pile up on the connections.
      void reading.then(() => (look.endedAt = performance.now()));
    }
    const status = await this.look.status;
    return { ...status, problem: status.problem ?? this.relayProblem };
  }

  /**
   * Events from this time on must not be pruned yet. A row that was published and not deleted is known as a repeat only
   * while its event is kept, and no event is older than its row. Until the table has been read, that is any event.
   */
  async keepEventsFrom(): Promise<number> {
    if (!this.table) return Infinity;
    // Every step of pruning asks, and none should wait for a silent database again.
    if (performance.now() - this.askedAt >= ASK_AGAIN_MS) {
      this.askedAt = performance.now();
      await this.status();
    }
    return this.settledUntil;
  }

  private async read(table: OutboxTable): Promise<OutboxStatus> {
    try {
      const startedAt = this.clock.now();
      await table.check();
      const { waiting, lagSeconds, refused, refusedRows } = await table.figures(
        OUTBOX_COUNTED_ROWS,
        OUTBOX_LISTED_ROWS,
      );
      this.settledUntil = Math.max(Math.floor(startedAt - lagSeconds * 1000 - MARGIN_MS), 0);
      return {
        enabled: true,
        problem: null,
        waiting,
        lag_seconds: Math.round(lagSeconds * 1000) / 1000,
        refused,
        refused_rows: refusedRows.map(({ createdAt, ...row }) => ({ ...row, created_at: toTimestamp(createdAt) })),
      };
    } catch (error) {
      return { enabled: true, problem: databaseProblem(error), ...UNKNOWN };
    }
  }
}
