import { mkdirSync } from "node:fs";
import { type Database, openDatabase } from "@/db/database";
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

function explain(error: unknown, config: Config): Error {
  if (isForOperator(error)) return error;
  const { message, code } = driverError(error) as NodeJS.ErrnoException;
  const place = config.database.engine === "postgres" ? "DATABASE_URL" : `HOOKLINE_DATA_DIR (${config.dataDir})`;
  return new StartError(`The database in ${place} cannot be opened: ${message || code}`, { cause: error });
}

async function addDefaultWorkspace({ stores }: Database): Promise<void> {
  if (await stores.workspaces.get(DEFAULT_WORKSPACE)) return;
  await stores.workspaces.insert({
    id: DEFAULT_WORKSPACE,
    name: "Default",
    format: null,
    maxWebhooks: null,
    notifyEmails: [],
    createdAt: Date.now(),
    deletedAt: null,
  });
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
      if (options.exclusive) releaseFile = becomeSoleServer(config.database.file);
    }
    database = await openDatabase(config.database, migrationsRoot());
    const keyring = await unlock(config, database);
    await addDefaultWorkspace(database);
    if (releaseFile) await database.stores.queue.releaseAll();
    return { database, keyring, close };
  } catch (error) {
    await close();
    throw explain(error, config);
  }
}
