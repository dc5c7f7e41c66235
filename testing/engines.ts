import { randomBytes } from "node:crypto";
import { createPostgresDatabase } from "./postgres";
import { temporaryFolder } from "./temporary-folder";

export const engines = ["sqlite", "postgres"] as const;
export type Engine = (typeof engines)[number];

/** The settings of a new, empty installation on that engine. */
export async function databaseEnv(engine: Engine): Promise<Record<string, string>> {
  const env = { HOOKLINE_DATA_DIR: temporaryFolder("data") };
  if (engine === "sqlite") return env;
  return { ...env, DATABASE_URL: await createPostgresDatabase(), HOOKLINE_SECRET: randomBytes(32).toString("hex") };
}
