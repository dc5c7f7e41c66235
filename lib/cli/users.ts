import { text } from "node:stream/consumers";
import type { Command } from "commander";

const EXAMPLES = `
Examples:
  hookline users reset-password
  hookline users reset-password ada@example.com --password-stdin < password.txt`;

async function reset(email: string | undefined, { passwordStdin }: { passwordStdin?: boolean }): Promise<void> {
  // An editor may add a byte-order mark, which `text` drops, and a line end.
  const typed = passwordStdin ? (await text(process.stdin)).replace(/\r?\n$/, "") : undefined;
  // Loaded here, so that the other commands start quickly.
  const { readConfig } = await import("@/lib/runtime/config");
  const { resetPassword } = await import("@/lib/runtime/reset-password");
  const done = await resetPassword(readConfig(process.env), { email, password: typed });
  console.log(`Reset the password of ${done.email}, who is signed out everywhere.`);
  if (typed === undefined) console.log(`\n  New password: ${done.password}\n\nSign in, and change it under Account.`);
}

export function addUsersCommands(program: Command): void {
  program
    .command("users")
    .description("Let a user who is locked out back in, with the server's settings")
    .command("reset-password")
    .description("Give a user a new password, also while Hookline runs")
    .argument("[email]", "the user (default: the only owner)")
    .option("--password-stdin", "read the password from standard input, in place of generating one")
    .addHelpText("after", EXAMPLES)
    .action(reset);
}
