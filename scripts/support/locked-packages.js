import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** @typedef {{ version: string, optional?: boolean, os?: string[], cpu?: string[], libc?: string[] }} LockedPackage */

/**
 * The packages of the lock file that node_modules lacks, or holds in another version. Reading node_modules itself,
 * and not a stamp, means that an install made by hand counts.
 * @param {string} folder
 * @returns {string[]} Paths such as `node_modules/next`.
 */
export function stalePackages(folder) {
  /** @type {Record<string, LockedPackage>} */
  const packages = JSON.parse(readFileSync(join(folder, "package-lock.json"), "utf8")).packages;
  return Object.entries(packages)
    .filter(([path, locked]) => {
      if (path === "") return false;
      const manifest = join(folder, path, "package.json");
      if (!existsSync(manifest)) return !locked.optional || isBinaryForThisMachine(locked);
      return JSON.parse(readFileSync(manifest, "utf8")).version.replace(/^v/, "") !== locked.version;
    })
    .map(([path]) => path);
}

/**
 * Binaries that also depend on the C library are left to npm's judgement.
 * @param {LockedPackage} locked
 * @returns {boolean}
 */
function isBinaryForThisMachine({ os, cpu, libc }) {
  return Boolean(os?.includes(process.platform) && cpu?.includes(process.arch) && !libc);
}
