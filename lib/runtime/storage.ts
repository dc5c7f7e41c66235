import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { type Database, openDatabase } from "@/db/database";
import { needsMigrating } from "@/db/engines/sqlite/migrate";
import { becomeSoleServer } from "@/db/engines/sqlite/sole-server";
import { driverError } from "@/db/errors";
import { DEFAULT_WORKSPACE } from "@/lib/contracts/fields";
import type { Keyring } from "@/lib/crypto/keyring";
import type { Config } from "./config";
import { unlock } from "./master-key";
import { migrationsRoot } from "./package-root";
import { isForOperator, StartError } from "./start-error";

export interface Storage {
  database: Database;
  keyring: Keyring;
  close(): Promise<void>;
}

const NO_ROOM = /^(?:SQLITE_FULL|SQLITE_IOERR|ENOSPC|EDQUOT|EFBIG)/;

/** A driver's or the system's error in words, with the likely cause where they hide it. */
export function describeFailure(error: unknown): string {
  const { message, code = "" } = driverError(error) as NodeJS.ErrnoException;
  return `${message || code}.${NO_ROOM.test(code) ? " The disk is full or failing." : ""}`;
}

function explain(error: unknown, config: Config): Error {
  if (isForOperator(error)) return error;
  const place = config.database.engine === "postgres" ? "DATABASE_URL" : `HOOKLINE_DATA_DIR (${config.dataDir})`;
  return new StartError(`The database in ${place} cannot be opened: ${describeFailure(error)}`, { cause: error });
}

async function addDefaultWorkspace({ stores }: Database): Promise<void> {
  if (await stores.workspaces.get(DEFAULT_WORKSPACE)) return;
  await stores.workspaces.insert({
    id: DEFAULT_WORKSPACE,
    name: "Default",
    format: null,
    maxWebhooks: null,
    notifyEmails: [],
    retentionDays: null,
    createdAt: Date.now(),
    deletedAt: null,
  });
}

/** For a command that would otherwise create an empty installation in the wrong folder, and work on that. */
export function requireExistingDatabase({ database }: Config): void {
  if (database.engine === "postgres" || existsSync(database.file)) return;
  throw new StartError(`There is no database at ${database.file}. Set HOOKLINE_DATA_DIR to the server's data folder.`);
}

/** Opens, migrates and unlocks the database. `exclusive` keeps any other server off an SQLite file. */
export async function openStorage(config: Config, options: { exclusive: boolean }): Promise<Storage> {
  let database: Database | undefined;
  let releaseFile: (() => void) | undefined;
  const close = async (): Promise<void> => {
    await database?.close();
    releaseFile?.();
  };
  try {
    if (config.database.engine === "sqlite") {
      mkdirSync(config.dataDir, { recursive: true, mode: 0o700 });
      const { file } = config.database;
      // A command of a later version must not change the tables under a running server.
      if (options.exclusive || needsMigrating(file, join(migrationsRoot(), "sqlite"))) {
        releaseFile = becomeSoleServer(file);
      }
    }
    database = await openDatabase(config.database, migrationsRoot());
    const keyring = await unlock(config, database);
    await addDefaultWorkspace(database);
    if (!options.exclusive) releaseFile?.();
    return { database, keyring, close };
  } catch (error) {
    await close();
    throw explain(error, config);
  }
}
