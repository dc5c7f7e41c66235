import { type ChildProcess, spawn, type SpawnOptions } from "node:child_process";
import { killOnExit } from "./leftovers";

const KEPT_OUTPUT_CHARACTERS = 4_000_000;

export interface Child {
  process: ChildProcess;
  /** Standard output and standard error so far, interleaved. */
  output(): string;
  hasEnded(): boolean;
  /** The exit code, or null after death by a signal. */
  ended: Promise<number | null>;
  /** Sends the signal and waits for the end. */
  end(signal: NodeJS.Signals): Promise<number | null>;
}

interface ChildOptions extends SpawnOptions {
  /** What the child gets if it is still running when this process ends. */
  lastSignal?: NodeJS.Signals;
}

/** Starts a program that cannot outlive this process, and keeps what it prints. */
export function startChild(command: string, args: string[], { lastSignal, ...options }: ChildOptions = {}): Child {
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"], ...options });
  killOnExit(child, lastSignal);

  let output = "";
  const keep = (text: string): void => {
    output += text;
    if (output.length > 2 * KEPT_OUTPUT_CHARACTERS) output = output.slice(-KEPT_OUTPUT_CHARACTERS);
  };
  child.stdout?.setEncoding("utf8").on("data", keep);
  child.stderr?.setEncoding("utf8").on("data", keep);
  child.on("error", (error) => keep(`${error.message}\n`));

  let hasEnded = false;
  const ended = new Promise<number | null>((resolve) => {
    child.once("close", (code) => {
      hasEnded = true;
      resolve(code);
    });
  });

  return {
    process: child,
    output: () => output,
    hasEnded: () => hasEnded,
    ended,
    end(signal) {
      child.kill(signal);
      return ended;
    },
  };
}
