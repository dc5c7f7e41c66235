import { closeSync, openSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Database } from "better-sqlite3";
import { drizzle } from "drizzle-orm/better-sqlite3";
import type { Engine, Session } from "../../engine";
import { sqliteTables } from "../../schema";
import { openConnection } from "./driver";
import { LogSync } from "./log-sync";
import { migrateSqlite } from "./migrate";
import { SqliteScans } from "./scans";
import { sqliteStatements } from "./statements";

const PAGES_PER_SHRINK = 500;
/**
 * The log is cut back to `kept` whenever it starts again, so a longer one is due for a checkpoint on another thread. SQLite
 * makes one itself at `overdue`, and at `most` scans have to make room for it.
 */
const LOG_BYTES = { kept: 48 * 1024 * 1024, overdue: 60 * 1024 * 1024, most: 64 * 1024 * 1024 };
const BUSY_WAIT_MS = 5_000;
const BRIEF_WAIT_MS = 50;
/** Erasures within this time share one checkpoint, so that a caller cannot keep the disk busy with them. */
const WIPE_AFTER_MS = 1_000;

function connect(file: string, migrationsFolder: string): Database {
  // SQLite gives its other files the mode of this one.
  closeSync(openSync(file, "a", 0o600));
  const connection = openConnection(file, { timeout: BUSY_WAIT_MS });
  try {
    migrateSqlite(connection, migrationsFolder);
    connection.pragma("journal_mode = WAL");
    connection.pragma("synchronous = FULL");
    // Always, because a row is copied whenever its page is split or merged, long before anybody asks to erase it.
    connection.pragma("secure_delete = ON");
    connection.pragma("cache_size = -16384");
    connection.pragma("temp_store = MEMORY");
    const pageBytes = connection.pragma("page_size", { simple: true }) as number;
    connection.pragma(`wal_autocheckpoint = ${LOG_BYTES.overdue / pageBytes}`);
    connection.pragma(`journal_size_limit = ${LOG_BYTES.kept}`);
    return connection;
  } catch (error) {
    connection.close();
    throw error;
  }
}

/** Runs `action` with another limit on the wait for other connections' locks. The wait blocks the whole thread. */
function waitingAtMost<Result>(connection: Database, waitMs: number, action: () => Result): Result {
  connection.exec(`pragma busy_timeout = ${waitMs}`);
  try {
    return action();
  } finally {
    connection.exec(`pragma busy_timeout = ${BUSY_WAIT_MS}`);
  }
}

/** The file and its log are cut only at a checkpoint. This one does not wait for a backup that is reading, and gives false. */
function cutFiles(connection: Database): boolean {
  return waitingAtMost(connection, 0, () => connection.pragma("wal_checkpoint(TRUNCATE)", { simple: true })) === 0;
}

export function openSqlite(file: string, migrationsFolder: string): Engine {
  const connection = connect(file, migrationsFolder);
  const log = new LogSync(connection, () => cutFiles(connection));
  const session: Session = {
    orm: drizzle(connection) as unknown as Session["orm"],
    tables: sqliteTables,
    statements: sqliteStatements(connection, log, (work) => engine.transaction(work)),
  };
  const begin = connection.prepare("begin immediate");
  const commit = connection.prepare("commit");
  const logIsOver = (bytes: number): boolean => connection.open && log.logBytes > bytes;
  let scans: SqliteScans | undefined;

  // The log has every earlier version of a page until it is cut, which a reader or a full disk can prevent for a while.
  let wipeTimer: NodeJS.Timeout | undefined;
  let mustWipe = false;
  function cut(): void {
    if (connection.open && cutFiles(connection)) mustWipe = false;
  }
  function wipeSoon(): void {
    mustWipe = true;
    wipeTimer ??= setTimeout(async () => {
      await (scans?.cutLog() ?? Promise.resolve().then(cut)).catch(() => {});
      wipeTimer = undefined;
      if (mustWipe && connection.open) wipeSoon();
    }, WIPE_AFTER_MS).unref();
  }
  // A process that was killed may have left a log with the text of what it had just erased.
  if (log.logBytes > 0) wipeSoon();

  const engine: Engine = {
    name: "sqlite",
    session,

    // Queries answer at once, so a transaction that starts on a turn of its own runs to its end before any other
    // code can use the connection. That holds only while it awaits nothing else, which is checked.
    async transaction(work, options) {
      await nextTurn();
      // The log can start again only if nothing is added to it during its checkpoint. After an urgent write, a short one follows.
      while (scans?.checkpointing && !options?.isUrgent) await scans.checkpointing.then(() => nextTurn());
      const sync = options?.isUrgent ? (): Promise<void> => log.noteSynced() : log.beforeCommit();
      let yielded = false;
      process.nextTick(() => (yielded = true));
      let result: Awaited<ReturnType<typeof work>>;
      if (!options?.isUrgent) connection.exec("pragma synchronous = NORMAL");
      try {
        if (options?.lockWait === "brief") waitingAtMost(connection, BRIEF_WAIT_MS, () => begin.run());
        else begin.run();
        result = await work(session);
        if (yielded) throw new Error("A transaction awaited something other than its own queries.");
        commit.run();
      } finally {
        if (connection.inTransaction) connection.exec("rollback");
        connection.exec("pragma synchronous = FULL");
      }
      await sync();
      if (logIsOver(LOG_BYTES.kept)) scans?.checkpoint();
      return result;
    },

    openScans(program) {
      scans ??= new SqliteScans(program, file, { isTooLong: () => logIsOver(LOG_BYTES.most), cut });
      return { ...session, orm: scans.orm };
    },

    notifyOthers() {
      // One process serves an SQLite file.
    },

    suspectsSilence: () => false,

    async shrink() {
      const freePages = (): number => connection.pragma("freelist_count", { simple: true }) as number;
      const before = freePages();
      if (before === 0) return false;
      connection.exec(`pragma incremental_vacuum(${PAGES_PER_SHRINK})`);
      const left = freePages();
      if (left > 0 && left < before) return true;
      cut();
      return false;
    },

    wipeOldCopies: wipeSoon,

    async close() {
      clearTimeout(wipeTimer);
      // The last connection to close removes the log, which a read-only one cannot do.
      await scans?.close();
      if (!connection.open) return;
      connection.close();
      await log.close();
    },
  };
  return engine;
}
