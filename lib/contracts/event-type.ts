import { z } from "zod";
import { type RawJson, stringifyJson } from "@/lib/json";
import { firstPrefixOf } from "./event-patterns";
import { jsonField, text } from "./fields";
import { LIMITS } from "./limits";

export const MAX_IMPORTED_TYPES = 1_000;
export const MAX_GROUP_LENGTH = 100;
export const MAX_DESCRIPTION_LENGTH = 1_000;
export const MAX_SAMPLE_BYTES = 256 * 1024;
export const MAX_SCHEMA_BYTES = 128 * 1024;

/** What a caller may set. */
export const eventTypeFields = {
  group: text(MAX_GROUP_LENGTH).describe("The heading it is listed under. Without one, the name's first segment."),
  description: text(MAX_DESCRIPTION_LENGTH),
  sample: jsonField.describe("Example data, which Send Test uses. Null means none."),
  schema: jsonField.describe("A JSON Schema that the data of every published event must meet. Null means none."),
  archived: z.boolean().describe("Portals do not list it. It is still published and delivered."),
  deprecated: z.boolean().describe("Marked as on its way out, wherever it is listed."),
};

export const eventTypeSchema = z
  .object({
    name: z.string(),
    group: z.string(),
    description: z.string(),
    sample: eventTypeFields.sample,
    schema: eventTypeFields.schema,
    archived: z.boolean(),
    deprecated: z.boolean(),
    built_in: z.boolean().describe("Raised by Hookline itself. `*` does not match it, and it cannot be changed."),
  })
  .meta({ id: "EventType" });
export type EventType = z.infer<typeof eventTypeSchema>;

/** The text of a sample or a schema, or null where there is none. */
export function textOrNull(json: RawJson): string | null {
  return json.text === "null" ? null : json.text;
}

/** Indenting can make a file several times longer, and a large export must still fit in an import. */
export function indentOfExport(document: object): number {
  return stringifyJson(document, 2).length > LIMITS.batchBytes / 4 ? 0 : 2;
}

export function groupOf({ name, group }: Pick<EventType, "name" | "group">): string {
  return group || (firstPrefixOf(name)?.slice(0, -1) ?? "Other");
}
