import { type Child, startChild } from "./child";
import { type Env, hooklineBin, isolatedEnv } from "./hookline-process";
import { temporaryFolder } from "./temporary-folder";
import { waitUntil } from "./wait";

interface CliRun extends Child {
  stdout(): string;
  stderr(): string;
  /** Waits until it has printed this, on either stream. */
  prints(text: string): Promise<unknown>;
}

export interface CliResult {
  code: number | null;
  stdout: string;
  stderr: string;
}

interface CliOptions {
  stdin?: string | Buffer;
  env?: Env;
}

type Target = { url: string; apiKey: string };

/** Starts the built command, pointed at a server as a user would point it. */
export function startCli({ url, apiKey }: Target, args: string[], { stdin, env }: CliOptions = {}): CliRun {
  const child = startChild(process.execPath, [hooklineBin, ...args], {
    cwd: temporaryFolder("cwd"),
    env: isolatedEnv({ HOOKLINE_URL: url, HOOKLINE_API_KEY: apiKey, ...env }),
    stdio: "pipe",
  });
  const printed = { stdout: "", stderr: "" };
  child.process.stdout?.on("data", (text: string) => (printed.stdout += text));
  child.process.stderr?.on("data", (text: string) => (printed.stderr += text));
  child.process.stdin?.on("error", () => {}).end(stdin);
  return {
    ...child,
    stdout: () => printed.stdout,
    stderr: () => printed.stderr,
    prints: (text) =>
      waitUntil(() => child.output().includes(text), {
        timeoutMs: 40_000,
        description: () => `${text} in:\n${child.output()}`,
      }),
  };
}

export async function runCli(target: Target, args: string[], options?: CliOptions): Promise<CliResult> {
  const run = startCli(target, args, options);
  return { code: await run.ended, stdout: run.stdout(), stderr: run.stderr() };
}
