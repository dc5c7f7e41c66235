import { execFile } from "node:child_process";
import { promisify } from "node:util";

/** Feeds a command to a real shell, as pasting it would, and gives what it printed. */
export async function runInShell(command: string, shell = "sh"): Promise<string> {
  // Nothing but PATH is passed on, so that no proxy setting reaches curl.
  const running = promisify(execFile)(shell, [], { env: { PATH: process.env.PATH, NODE_ENV: "test" } });
  running.child.stdin?.end(`${command}\n`);
  return (await running).stdout;
}
