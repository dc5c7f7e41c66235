import { existsSync, readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import { decodeJsonBytes, isJsonError } from "@/lib/json";
import { StartError } from "./start-error";

/** Adds `.env` of the working folder to the environment, whose own variables win. */
export function loadEnvFile(file: string = ".env"): void {
  if (!existsSync(file)) return;
  try {
    // PowerShell and Notepad write byte-order marks and UTF-16, which Node's own loader misreads silently.
    const variables = parseEnv(decodeJsonBytes(readFileSync(file))) as Record<string, string>;
    for (const [name, value] of Object.entries(variables)) process.env[name] ??= value;
  } catch (error) {
    throw new StartError(`${file} cannot be read. ${isJsonError(error) ? "Save it as UTF-8." : String(error)}`);
  }
}
