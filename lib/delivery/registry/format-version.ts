import { createHash } from "node:crypto";
import type { Row } from "@/db/schema";
import type { FormatDefinition } from "@/lib/contracts/format-definition";
import type { CompiledFormat } from "@/lib/formats";

export interface VersionedFormat extends CompiledFormat {
  readonly version: string;
}

/** A definition under a hash of itself. */
export function formatVersionOf(full: FormatDefinition): Row<"formatVersions"> {
  const definition = { ...full, description: "", event_types: [] };
  return { id: createHash("sha256").update(JSON.stringify(definition)).digest("base64url").slice(0, 14), definition };
}
