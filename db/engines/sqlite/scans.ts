import { drizzle } from "drizzle-orm/sqlite-proxy";
import { ThreadPool } from "@/lib/threads/thread-pool";
import type { Session } from "../../engine";

interface ScanQuery {
  sql: string;
  params: unknown[];
}

export type ScanTask = ScanQuery | "checkpoint";

/** The write-ahead log of the database, and how to keep it short. */
interface Log {
  isTooLong(): boolean;
  cut(): void;
}

/** Runs the stores' queries on read-only connections, each on a thread of its own, and so too the log's checkpoints. */
export class SqliteScans {
  readonly orm = drizzle((sql, params) => this.read({ sql, params })) as unknown as Session["orm"];
  private readonly threads: ThreadPool<ScanTask, unknown[]>;
  /** Never rejects. */
  checkpointing: Promise<unknown> | undefined;
  private cutting: Promise<void> | undefined;

  /** `program` is the built `scan-thread.ts`. */
  constructor(
    program: string,
    file: string,
    private readonly log: Log,
  ) {
    this.threads = new ThreadPool(program, file);
  }

  close(): Promise<void> {
    return this.threads.close();
  }

  /** Starts to move the log's pages into the database. If that fails, SQLite tries again when the log is overdue. */
  checkpoint(): void {
    this.checkpointing ??= this.threads
      .run("checkpoint")
      .catch(() => {})
      .finally(() => (this.checkpointing = undefined));
  }

  /** Cuts the log in a gap between reads. */
  cutLog(): Promise<void> {
    return (this.cutting ??= this.threads
      .drain()
      .then(() => this.log.cut())
      // On a full disk the checkpoint fails, and reading must still work.
      .catch(() => {})
      .finally(() => (this.cutting = undefined)));
  }

  private async read(query: ScanQuery): Promise<{ rows: unknown[] }> {
    // SQLite starts its log again only when nobody is reading it. Scans that follow each other without a gap would let
    // it grow until the disk is full, so a long log makes that gap.
    if (!this.cutting && this.log.isTooLong()) void this.cutLog();
    if (this.cutting) await this.cutting;
    return { rows: await this.threads.run(query) };
  }
}
