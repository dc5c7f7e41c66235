import { closeSync, fsyncSync, openSync, renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";

function sync(path: string, flags: string): void {
  const descriptor = openSync(path, flags);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** A rename that outlasts a power cut. */
export function renameDurably(from: string, to: string): void {
  renameSync(from, to);
  // Windows cannot sync a folder.
  if (process.platform !== "win32") sync(dirname(to), "r");
}

/** `fill` writes to an empty file that only its owner can read. It gets its name once it is whole and on disk. */
export function createDurably(file: string, fill: (partialFile: string) => void): void {
  const partial = `${file}.partial`;
  try {
    closeSync(openSync(partial, "w", 0o600));
    fill(partial);
    sync(partial, "r+");
    renameDurably(partial, file);
  } finally {
    rmSync(partial, { force: true });
  }
}
