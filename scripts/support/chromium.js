import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** @typedef {{ executablePath: string, env?: Record<string, string> }} Chromium */

/** @returns {Promise<Chromium>} */
export async function findChromium() {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM_PATH ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("Found no Chromium. Set CHROMIUM_PATH.");
  return { executablePath };
}
