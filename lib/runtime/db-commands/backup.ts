import { existsSync, mkdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { backUpSqlite } from "@/db/engines/sqlite/backup";
import type { Config } from "../config";
import { masterKeyFile } from "../master-key";
import { StartError } from "../start-error";
import { describeFailure, requireExistingDatabase } from "../storage";
import { fileStamp } from "./file-stamp";

const USE_PG_DUMP = `This installation is on PostgreSQL, which has its own tool for that. It works while Hookline runs:

  pg_dump --format=custom --file=hookline.dump "$DATABASE_URL"

Keep HOOKLINE_SECRET too: without it the backup cannot be used.`;

interface Backup {
  file: string;
  bytes: number;
  /** Where the master key is, which the backup does not hold. */
  keySource: string;
}

function fileFor(destination: string): string {
  const isFolder = /[\\/]$/.test(destination) || statSync(destination, { throwIfNoEntry: false })?.isDirectory();
  return resolve(destination, isFolder ? `hookline-${fileStamp()}.db` : "");
}

/** `destination` is a new file, or a folder to make one in. */
export function backUp(config: Config, destination: string = join(config.dataDir, "backups/")): Backup {
  if (config.database.engine === "postgres") throw new StartError(USE_PG_DUMP);
  requireExistingDatabase(config);
  try {
    const file = fileFor(destination);
    if (existsSync(file)) throw new Error("that file exists. Choose a new name, or a folder");
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    backUpSqlite(config.database.file, file);
    const keySource = config.masterKey === null ? masterKeyFile(config) : "HOOKLINE_SECRET";
    return { file, bytes: statSync(file).size, keySource };
  } catch (cause) {
    throw new StartError(`No backup was written to ${destination}: ${describeFailure(cause)}`, { cause });
  }
}
