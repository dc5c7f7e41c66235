import { spawn } from "node:child_process";
import { constants } from "node:os";
import { root } from "./paths.js";

const HEARTBEAT_MS = 20_000;
/** @type {NodeJS.Signals[]} */
const FORWARDED_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];

/** @typedef {Omit<import("node:child_process").SpawnOptions, "env"> & { env?: Record<string, string> }} SpawnOptions */

/**
 * Runs a program in the checkout, passes signals on to it, and gives its exit code.
 * @param {string} command
 * @param {string[]} args
 * @param {SpawnOptions} [options] `env` is added to this process's.
 * @returns {Promise<number>}
 */
export function exitCodeOf(command, args, options = {}) {
  const env = { ...process.env, ...options.env };
  const child = spawn(command, args, { cwd: root, stdio: "inherit", ...options, env });
  /** @type {NodeJS.Signals | undefined} */
  let received;
  /** @type {(signal: NodeJS.Signals) => void} */
  const forward = (signal) => void child.kill((received = signal));
  for (const signal of FORWARDED_SIGNALS) process.on(signal, forward);

  return new Promise((resolve, reject) => {
    child.once("error", reject);
    child.once("close", (code, signal) => {
      for (const name of FORWARDED_SIGNALS) process.off(name, forward);
      // A program may answer a signal with 0, which must not pass for finished work.
      if (received) process.exit(128 + constants.signals[received]);
      resolve(signal ? 128 + constants.signals[signal] : Number(code));
    });
  });
}

/**
 * As `exitCodeOf`, but a failure is an error.
 * @param {string} command
 * @param {string[]} args
 * @param {SpawnOptions} [options]
 * @returns {Promise<void>}
 */
export async function run(command, args, options) {
  const code = await exitCodeOf(command, args, options);
  if (code !== 0) throw new Error(`${[command, ...args].join(" ")} exited with ${code}.`);
}

/**
 * Says what is being done, that it is still going on, and how long it took. A failure ends the process.
 * @template Result
 * @param {string} title
 * @param {() => Promise<Result>} work
 * @returns {Promise<Result>}
 */
export async function step(title, work) {
  const started = performance.now();
  /** @type {() => string} */
  const elapsed = () => `${((performance.now() - started) / 1000).toFixed(1)} s`;
  console.error(`▸ ${title}`);
  const heartbeat = setInterval(() => console.error(`… ${title}: ${elapsed()} so far`), HEARTBEAT_MS);
  try {
    const result = await work();
    console.error(`✓ ${title}: ${elapsed()}`);
    return result;
  } catch (error) {
    console.error(`✗ ${title} failed. ${error instanceof Error ? error.message : error}`);
    process.exit(1);
  } finally {
    clearInterval(heartbeat);
  }
}
