import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";

const NO_INPUT = /\.(test|spec)\.tsx?$|\.md$|\.snap$|(^|[\\/])\.DS_Store$/;

/**
 * A hash of the names and contents of these files and folders, without tests and docs. Contents, because a
 * checkout or a copy changes times but not what would be built.
 * @param {string} folder
 * @param {string[]} inputs Relative to the folder. One that is missing counts as empty.
 * @returns {string}
 */
export function fingerprint(folder, inputs) {
  const hash = createHash("sha256");
  for (const file of inputs.flatMap((input) => filesUnder(join(folder, input))).sort()) {
    if (!NO_INPUT.test(file)) hash.update(`${relative(folder, file)}\0`).update(readFileSync(file));
  }
  return hash.digest("hex");
}

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesUnder(path) {
  if (!existsSync(path)) return [];
  return statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesUnder(join(path, name))) : [path];
}

/**
 * Does the work unless the stamp says that it was done for the same inputs. Work that is cut short leaves no stamp.
 * @param {string} stamp A file inside what the work makes, so that the two are deleted together.
 * @param {string} inputs
 * @param {() => Promise<void>} work
 * @returns {Promise<void>}
 */
export async function whenStale(stamp, inputs, work) {
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === inputs) return;
  rmSync(stamp, { force: true });
  await work();
  writeFileSync(stamp, inputs);
}
