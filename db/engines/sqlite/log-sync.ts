import { closeSync, fdatasync, fstatSync, openSync } from "node:fs";
import { promisify } from "node:util";
import type { Database, Statement } from "better-sqlite3";

/** What the queue and the look-up of keys need, so that nothing acts on a commit which a power cut could undo. */
export interface Durability {
  /** Events with a higher rowid are committed, and not on the disk yet. */
  readonly lastSyncedEvent: number;
  /** Resolves once every commit so far is on the disk. */
  synced(): Promise<void>;
}

interface Round {
  /** The highest rowid of the events from before its first commit. */
  lastEventBefore: number;
  done: Promise<void>;
}

/**
 * Syncs the write-ahead log after commits. SQLite's own sync would block the thread, for about a third of its time when
 * many workspaces are busy. Commits that arrive during one sync share the next.
 */
export class LogSync implements Durability {
  private readonly lastEvent: Statement<[], number | null>;
  /** SQLite takes no lock on the log, so closing this releases none of its own. */
  private readonly descriptor: number;
  /** The sync that is running, and the one that waits for it. */
  private readonly rounds: Round[] = [];
  private failed: Pick<Round, "lastEventBefore"> | undefined;

  /** `rewrite` moves the whole log into the database and syncs that, or gives false. */
  constructor(
    connection: Database,
    private readonly rewrite: () => boolean,
  ) {
    this.lastEvent = connection.prepare<[], number | null>("select max(rowid) from events").pluck();
    // The first read creates the log. It lies beside the real file, which is not the given one when that is a symbolic link.
    this.lastEvent.get();
    this.descriptor = openSync(`${(connection.pragma("database_list") as { file: string }[])[0]?.file}-wal`, "r+");
  }

  get lastSyncedEvent(): number {
    return (this.failed ?? this.rounds[0])?.lastEventBefore ?? Number.MAX_SAFE_INTEGER;
  }

  get logBytes(): number {
    return fstatSync(this.descriptor).size;
  }

  /** Call it before a transaction, and what it gives straight after the commit. */
  beforeCommit(): () => Promise<void> {
    const lastEventBefore = this.lastEvent.get() ?? 0;
    return () => (this.rounds[1] ?? this.addRound(lastEventBefore)).done;
  }

  /** SQLite has just synced the log itself, with every commit so far. */
  async noteSynced(): Promise<void> {
    if (this.failed) return this.synced();
    if (this.rounds.length === 0) return;
    const lastEvent = this.lastEvent.get() ?? 0;
    for (const round of this.rounds) round.lastEventBefore = lastEvent;
  }

  async synced(): Promise<void> {
    await (this.rounds.at(-1) ?? (this.failed && this.addRound(this.failed.lastEventBefore)))?.done;
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.rounds.map(({ done }) => done));
    closeSync(this.descriptor);
  }

  private addRound(lastEventBefore: number): Round {
    const sync = (): Promise<void> => this.sync(lastEventBefore);
    const started = this.rounds[0]?.done.then(sync, sync) ?? sync();
    const round = { lastEventBefore, done: started.finally(() => void this.rounds.shift()) };
    this.rounds.push(round);
    return round;
  }

  private async sync(lastEventBefore: number): Promise<void> {
    try {
      // After a failed sync the kernel takes those pages for written, so another sync would succeed without them.
      if (!this.failed) await promisify(fdatasync)(this.descriptor);
      else if (!this.rewrite()) throw new Error("A reader is in the way of writing it again.");
      this.failed = undefined;
    } catch (cause) {
      this.failed ??= { lastEventBefore };
      const message = `The write-ahead log could not be synced: ${(cause as Error).message}`;
      throw Object.assign(new Error(message, { cause }), { code: "SQLITE_IOERR_FSYNC" });
    }
  }
}
