import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Database } from "@/db/database";
import { createDurably, renameDurably } from "@/db/durable-file";
import { Keyring } from "@/lib/crypto/keyring";
import type { Config } from "./config";
import { StartError } from "./start-error";

export const SHORTEST_KEY = 32;

export function masterKeyFile(config: Config): string {
  return join(config.dataDir, "master.key");
}

/** Where a rotation keeps the new key until the database has changed over to it. */
export function nextKeyFile(config: Config): string {
  return `${masterKeyFile(config)}.next`;
}

export function generateMasterKey(): string {
  return randomBytes(32).toString("hex");
}

export function writeKeyFile(file: string, key: string): void {
  createDurably(file, (partial) => writeFileSync(partial, `${key}\n`));
}

export function readKeyFile(file: string): string {
  return readFileSync(file, "utf8").trim();
}

/** Finishes a rotation that was cut off between its commit and its last step. */
function adoptNextKey(config: Config, keyCheck: string): void {
  const next = nextKeyFile(config);
  if (existsSync(next) && new Keyring(readKeyFile(next)).check() === keyCheck) {
    renameDurably(next, masterKeyFile(config));
  }
}

/** `keyCheck` is the database's, and absent for a new one. */
function keyFromFile(config: Config, keyCheck: string | undefined): string {
  const file = masterKeyFile(config);
  if (keyCheck !== undefined) adoptNextKey(config, keyCheck);
  else if (!existsSync(file)) writeKeyFile(file, generateMasterKey());
  if (!existsSync(file)) {
    throw new StartError(`The master key of this database is missing. Restore ${file}, or set HOOKLINE_SECRET to it.`);
  }
  const key = readKeyFile(file);
  if (key.length >= SHORTEST_KEY) return key;
  throw new StartError(`${file} holds no master key: one has ${SHORTEST_KEY} characters or more.`);
}

function wrongKey(config: Config): StartError {
  const file = masterKeyFile(config);
  const problem = "is the wrong master key: this database was written with another one.";
  if (config.masterKey === null) return new StartError(`${file} ${problem}`);
  return new StartError(`HOOKLINE_SECRET ${problem}${existsSync(file) ? ` Unset it to use ${file}.` : ""}`);
}

/** Gives the keys, once it is sure that they are those the database was written with. */
export async function unlock(config: Config, database: Database): Promise<Keyring> {
  const { installation } = database.stores;
  const known = await installation.get();
  const keyring = new Keyring(config.masterKey ?? keyFromFile(config, known?.keyCheck));
  if (!known) await installation.createIfMissing(keyring.check());
  if ((known ?? (await installation.get()))?.keyCheck !== keyring.check()) throw wrongKey(config);
  return keyring;
}
