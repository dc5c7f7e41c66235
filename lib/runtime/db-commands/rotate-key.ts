import { renameDurably } from "@/db/durable-file";
import { Keyring } from "@/lib/crypto/keyring";
import { openCredentials, sealCredentials } from "@/lib/delivery/registry/credentials";
import type { Config } from "../config";
import { generateMasterKey, masterKeyFile, nextKeyFile, readKeyFile, SHORTEST_KEY, writeKeyFile } from "../master-key";
import { isForOperator, StartError } from "../start-error";
import { describeFailure, openStorage, requireExistingDatabase, type Storage } from "../storage";
import { fileStamp } from "./file-stamp";

const WEBHOOKS_PER_READ = 500;

interface Rotation {
  webhooks: number;
  /** Null when the key is a variable. */
  files: { current: string; retired: string } | null;
}

/** Encrypts everything anew in one transaction, and answers with the number of webhooks. */
async function changeOver({ database, keyring: old }: Storage, next: Keyring): Promise<number> {
  const count = await database.transaction(async ({ installation, pruning, webhooks }) => {
    // Every other change waits for this lock, and then finds that its process holds the wrong key.
    await installation.advanceRevision();
    if ((await installation.get())?.keyCheck !== old.check()) throw new StartError("Another rotation came first.");
    let sealed = 0;
    for (let after: string | undefined = ""; after !== undefined;) {
      const ids: string[] = (await pruning.webhooksAfter(after, WEBHOOKS_PER_READ)).map(({ id }) => id);
      for (const webhook of await webhooks.getMany(ids)) {
        await webhooks.update(webhook.id, { sealed: sealCredentials(next, webhook.id, openCredentials(old, webhook)) });
        sealed++;
      }
      after = ids.at(-1);
    }
    await installation.update({ keyCheck: next.check() });
    return sealed;
  });
  database.signal({ kind: "changed" });
  return count;
}

// Both keys are on disk before the commit, and `unlock` takes whichever fits. So a crash at any point loses neither.
async function rotateKeyFile(config: Config, storage: Storage, newKey: string): Promise<Rotation> {
  const current = masterKeyFile(config);
  const retired = `${current}.until-${fileStamp()}`;
  writeKeyFile(retired, readKeyFile(current));
  writeKeyFile(nextKeyFile(config), newKey);
  const webhooks = await changeOver(storage, new Keyring(newKey));
  renameDurably(nextKeyFile(config), current);
  return { webhooks, files: { current, retired } };
}

/** Without `given` a key is generated, which only a key file can keep. */
export async function rotateMasterKey(config: Config, given: string | undefined): Promise<Rotation> {
  if (given === undefined ? config.masterKey !== null : given.length < SHORTEST_KEY) {
    throw new StartError(
      `Set HOOKLINE_NEW_SECRET to the new master key, of ${SHORTEST_KEY} characters or more. ` +
        "`openssl rand -hex 32` makes one. Store it before you run this.",
    );
  }
  requireExistingDatabase(config);
  const newKey = given ?? generateMasterKey();
  const next = new Keyring(newKey);

  const storage = await openStorage(config, { exclusive: true });
  try {
    if (next.check() === storage.keyring.check()) throw new StartError("HOOKLINE_NEW_SECRET is the present key.");
    if (config.masterKey === null) return await rotateKeyFile(config, storage, newKey);
    return { webhooks: await changeOver(storage, next), files: null };
  } catch (cause) {
    if (isForOperator(cause)) throw cause;
    throw new StartError(`The rotation failed: ${describeFailure(cause)} Keep both keys, and run it again.`, { cause });
  } finally {
    await storage.close();
  }
}
