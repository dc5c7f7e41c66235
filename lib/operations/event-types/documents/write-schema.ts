import { SCHEMA_MAP_KEYWORDS, SUBSCHEMA_KEYWORDS } from "../json-schema/structure";
import type { JsonWriter } from "./json-writer";
import { type Branch, isBranch, textAt, type Tree } from "./tree";

interface SchemaEdits {
  /** `resource` is the nearest schema around the reference that has an `$id`, which a pointer then starts from. */
  reference(reference: string, resource: Branch | undefined): string;
  /** Which members of a schema to write. All of them by default. */
  members?(schema: Branch): Iterable<[string, Tree]>;
}

/** Writes a schema with other references. Examples, constants and the names of properties are left as they are. */
export function writeSchema(writer: JsonWriter, schema: Tree, edits: SchemaEdits, around?: Branch): void {
  if (Array.isArray(schema)) return writer.list(schema, (item) => writeSchema(writer, item, edits, around));
  if (!isBranch(schema)) return writer.value(schema);
  const resource = /^[^#]/.test(textAt(schema, "$id") ?? "") ? schema : around;
  const write = (inner: Tree): void => writeSchema(writer, inner, edits, resource);
  writer.object(edits.members?.(schema) ?? schema, (value, keyword) => {
    if (keyword === "$ref" && typeof value === "string") writer.value(edits.reference(value, resource));
    else if (SUBSCHEMA_KEYWORDS.has(keyword)) write(value);
    else if (SCHEMA_MAP_KEYWORDS.has(keyword) && isBranch(value)) writer.object(value, write);
    else writer.value(value);
  });
}
