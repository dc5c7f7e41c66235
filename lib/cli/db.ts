import type { Command } from "commander";
import type { Config } from "@/lib/runtime/config";
import type { CopyProgress } from "@/lib/runtime/db-commands/copy";

// The runtime is loaded inside each action, so that the other commands start quickly.

const PROGRESS_EVERY_MS = 1_000;

async function localConfig(): Promise<Config> {
  return (await import("@/lib/runtime/config")).readConfig(process.env);
}

function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

async function backup(destination: string | undefined): Promise<void> {
  const { backUp } = await import("@/lib/runtime/db-commands/backup");
  const { file, bytes, keySource } = backUp(await localConfig(), destination);
  console.log(`Backed up to ${file} (${(bytes / 2 ** 20).toFixed(1)} MiB).`);
  console.log(`It cannot be used without the master key. Keep ${keySource} too, in another place.`);
}

async function copy({ to }: { to: string }): Promise<void> {
  const { copyInstallation } = await import("@/lib/runtime/db-commands/copy");
  let rows = 0;
  let shownAt = performance.now();
  const show = ({ table, copied, total, checked }: CopyProgress): void => {
    if (!checked && performance.now() - shownAt < PROGRESS_EVERY_MS) return;
    shownAt = performance.now();
    if (checked) rows += total;
    const state = checked
      ? counted(total, "row")
      : `${Math.floor((copied / total) * 100)}% of ${counted(total, "row")}`;
    console.log(`${table.padEnd(22)} ${state}`);
  };
  const { keyFile } = await copyInstallation(await localConfig(), to.trim(), show);
  console.log(`
Copied ${counted(rows, "row")}, and every table's count agrees. Now set these, and start Hookline:

  DATABASE_URL      the URL that you gave to --to
  HOOKLINE_SECRET   ${keyFile ? `the master key, which is the text in ${keyFile}` : "the master key, as it is now"}

Do not serve the SQLite file again: it would send its pending deliveries a second time.`);
}

async function rotateKey(): Promise<void> {
  const { rotateMasterKey } = await import("@/lib/runtime/db-commands/rotate-key");
  const given = process.env.HOOKLINE_NEW_SECRET?.trim() || undefined;
  const { webhooks, files } = await rotateMasterKey(await localConfig(), given);
  const next = files
    ? `The new key is in ${files.current}. Back it up.\nOlder backups need the old key, now in ${files.retired}.`
    : "Set HOOKLINE_SECRET to the new key, and start Hookline. A process that holds the old key stops by itself.\n" +
      "Older backups need the old key.";
  console.log(`Changed the master key, and encrypted the secrets of ${counted(webhooks, "webhook")} with it.

${next}

Everyone is signed out. Passwords, API keys, portal links and webhook secrets stay the same.`);
}

export function addDbCommands(program: Command): void {
  const db = program.command("db").description("Back up, move or re-encrypt the database, with the server's settings");
  db.command("backup")
    .description("Write the SQLite database to one file, also while it is served")
    .argument("[destination]", "a new file, or a folder (default: backups/ in the data folder)")
    .addHelpText("after", "\nExamples:\n  hookline db backup\n  hookline db backup /mnt/backups/")
    .action(backup);
  db.command("copy")
    .description("Copy a stopped SQLite installation to an empty PostgreSQL database")
    .requiredOption("--to <url>", "the target; PGPASSWORD can hold its password")
    .addHelpText("after", "\nExample:\n  hookline db copy --to postgres://hookline@db.example.com/hookline")
    .action(copy);
  db.command("rotate-key")
    .description("Replace the master key with HOOKLINE_NEW_SECRET, or a key file with a generated one")
    .addHelpText("after", '\nExamples:\n  hookline db rotate-key\n  HOOKLINE_NEW_SECRET="$NEW" hookline db rotate-key')
    .action(rotateKey);
}
