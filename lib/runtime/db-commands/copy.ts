import { type CopyProgress, copyToPostgres } from "@/db/copy";
import { type Config, postgresUrl } from "../config";
import { masterKeyFile } from "../master-key";
import { migrationsRoot } from "../package-root";
import { isForOperator, StartError } from "../start-error";
import { describeFailure, openStorage, requireExistingDatabase } from "../storage";

export type { CopyProgress };

/** Copies the SQLite installation to `url`. Answers with the master key's file, unless the key is a variable. */
export async function copyInstallation(
  config: Config,
  url: string,
  report: (progress: CopyProgress) => void,
): Promise<{ keyFile: string | null }> {
  const { error } = postgresUrl.safeParse(url);
  if (error) throw new StartError(`--to ${error.issues[0]?.message}.`);
  if (config.database.engine === "postgres") {
    throw new StartError("The source must be SQLite, but DATABASE_URL is set. Unset it until the copy is done.");
  }
  requireExistingDatabase(config);

  // This keeps servers off the source, and proves that the master key is at hand.
  const source = await openStorage(config, { exclusive: true });
  try {
    await copyToPostgres({ file: config.database.file, url, migrationsRoot: migrationsRoot() }, report);
    return { keyFile: config.masterKey === null ? masterKeyFile(config) : null };
  } catch (cause) {
    const reason = isForOperator(cause) ? cause.message : `The copy failed: ${describeFailure(cause)}`;
    throw new StartError(`${reason}\nNothing was copied.`, { cause });
  } finally {
    await source.close();
  }
}
