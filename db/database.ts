import { join } from "node:path";
import type { Engine, Session, Signal, TransactionOptions } from "./engine";
import { Stores } from "./stores";

export type DatabaseLocation = { engine: "sqlite"; file: string } | { engine: "postgres"; url: string };

export interface Database {
  readonly engine: Engine["name"];
  /** Each call stands alone. Use `transaction` for writes that belong together. */
  readonly stores: Stores;
  /** See `Engine.transaction` for what `work` may do. */
  transaction<Result>(work: (stores: Stores) => Promise<Result>, options?: TransactionOptions): Promise<Result>;
  /** Stores for reads that may take long, to be used through `Scans`. `program` is the built `scan-thread.ts`. */
  openScans(program: string): Stores;
  /** Tells this process at once, and the others soon. Call it after the commit. */
  signal(signal: Signal): void;
  onSignal(listener: (signal: Signal) => void): void;
  suspectsSilence(): boolean;
  shrink(): Promise<boolean>;
  /** Call it after a commit that erased something. */
  wipeOldCopies(): void;
  close(): Promise<void>;
}

/** Opens an engine and brings its schema up to date. `migrationsRoot` has one folder for each engine. */
export async function openEngine(
  location: DatabaseLocation,
  migrationsRoot: string,
  onSignal: (signal: Signal) => void = () => {},
): Promise<Engine> {
  const folder = join(migrationsRoot, location.engine);
  return location.engine === "sqlite"
    ? (await import("./engines/sqlite/engine")).openSqlite(location.file, folder)
    : (await import("./engines/postgres/engine")).openPostgres(location.url, folder, onSignal);
}

export async function openDatabase(location: DatabaseLocation, migrationsRoot: string): Promise<Database> {
  const listeners: ((signal: Signal) => void)[] = [];
  const tellListeners = (signal: Signal): void => listeners.forEach((listener) => listener(signal));
  const engine = await openEngine(location, migrationsRoot, tellListeners);

  const storesBySession = new WeakMap<Session, Stores>();
  function storesOf(session: Session): Stores {
    const stores = storesBySession.get(session) ?? new Stores(session);
    storesBySession.set(session, stores);
    return stores;
  }

  return {
    engine: engine.name,
    stores: storesOf(engine.session),
    transaction: (work, options) => engine.transaction((session) => work(storesOf(session)), options),
    openScans: (program) => storesOf(engine.openScans?.(program) ?? engine.session),
    signal(signal) {
      tellListeners(signal);
      engine.notifyOthers(signal);
    },
    onSignal: (listener) => void listeners.push(listener),
    suspectsSilence: () => engine.suspectsSilence(),
    shrink: () => engine.shrink(),
    wipeOldCopies: () => engine.wipeOldCopies?.(),
    close: () => engine.close(),
  };
}
