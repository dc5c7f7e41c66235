import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { removeOnExit } from "./leftovers";

/** A new empty folder, removed when this process ends. */
export function temporaryFolder(name: string = "test"): string {
  const folder = mkdtempSync(join(tmpdir(), `hookline-${name}-`));
  removeOnExit(folder);
  return folder;
}
