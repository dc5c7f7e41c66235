import { run } from "./steps.js";

/**
 * Runs the npm that started this script, or else the one on the PATH.
 * @param {string[]} args
 * @param {import("./steps.js").SpawnOptions} [options]
 * @returns {Promise<void>}
 */
export function npm(args, options = {}) {
  const cli = process.env.npm_execpath;
  if (cli?.endsWith("npm-cli.js")) return run(process.execPath, [cli, ...args], options);
  return run("npm", args, { shell: process.platform === "win32", ...options });
}
