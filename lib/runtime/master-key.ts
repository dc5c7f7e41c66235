import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Database } from "@/db/database";
import { Keyring } from "@/lib/crypto/keyring";
import type { Config } from "./config";
import { StartError } from "./start-error";

export function masterKeyFile(config: Config): string {
  return join(config.dataDir, "master.key");
}

export function generateMasterKey(): string {
  return randomBytes(32).toString("hex");
}

/** The file is never there in part, and is on disk before anything is encrypted with its key. */
export function writeKeyFile(file: string, key: string): void {
  writeFileSync(`${file}.partial`, `${key}\n`, { mode: 0o600, flush: true });
  renameSync(`${file}.partial`, file);
}

function readMasterKey(config: Config, isNewDatabase: boolean): string {
  if (config.masterKey !== null) return config.masterKey;
  const file = masterKeyFile(config);
  if (!existsSync(file)) {
    if (!isNewDatabase) {
      throw new StartError(
        `The master key of this database is missing. Restore ${file}, or set HOOKLINE_SECRET to it.`,
      );
    }
    writeKeyFile(file, generateMasterKey());
  }
  return readFileSync(file, "utf8").trim();
}

/** Gives the keys, once it is sure that they are those the database was written with. */
export async function unlock(config: Config, database: Database): Promise<Keyring> {
  const { installation } = database.stores;
  const known = await installation.get();
  const keyring = new Keyring(readMasterKey(config, !known));
  if (!known) await installation.createIfMissing(keyring.check());
  if ((known ?? (await installation.get()))?.keyCheck === keyring.check()) return keyring;
  const source = config.masterKey === null ? masterKeyFile(config) : "HOOKLINE_SECRET";
  throw new StartError(`${source} is the wrong master key: this database was written with another one.`);
}
