import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder with the migrations and the built dashboard. The working folder may be anywhere. */
export function packageRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "drizzle", "sqlite"))) {
    if (folder === dirname(folder)) throw new Error("Hookline's drizzle folder is missing.");
    folder = dirname(folder);
  }
  return folder;
}

export function migrationsRoot(): string {
  return join(packageRoot(), "drizzle");
}
