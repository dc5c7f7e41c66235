import { z } from "zod";
import type { InputOf } from "@/lib/contracts/operation";
import { eventTypesDelete } from "@/lib/contracts/operations/event-types";
import { type CatalogueEntry, catalogueGet, catalogueList, catalogueSave } from "@/lib/contracts/operations/unlisted";
import { isRawJson, jsonAt, jsonMembers, type RawJson, rawJson } from "@/lib/json";
import { listReply, orderField, pageFields, stretchOf } from "./paging";
import { flag, NO_CONTENT, ok, route, type SvixRoute, unsupported } from "./route";

const NO_FLAGS = unsupported("Every portal lists an event type until it is archived.");

const eventTypeUpdate = z.strictObject({
  description: z.string(),
  archived: z.boolean().nullish(),
  deprecated: z.boolean().nullish(),
  groupName: z.string().nullish(),
  schemas: z
    .custom<RawJson>(
      (value) => isRawJson(value) && (value.text === "null" || value.text.startsWith("{")),
      "Must be an object with a schema for each version.",
    )
    .optional(),
  featureFlag: NO_FLAGS,
  featureFlags: NO_FLAGS,
});
type Fields = Partial<z.output<typeof eventTypeUpdate>>;

/** What a POST or a PUT gives the fields that it leaves out. */
const BLANK: Fields = { archived: null, deprecated: null, groupName: null, schemas: rawJson("null") };
const SAVING = {
  operation: catalogueSave,
  rawFields: ["schemas"],
  fields: { group: "groupName", versions: "schemas", sample: "schemas" },
};

/** The first example of the last version that has one. It becomes the sample that tests send and portals show. */
function exampleOf(schemas: RawJson | undefined): RawJson | undefined {
  const examples = jsonMembers(schemas?.text ?? "null")?.map(
    ({ valueText }) => jsonAt(valueText, ["examples", "0"]) ?? jsonAt(valueText, ["example"]),
  );
  const example = examples?.findLast((text) => text !== undefined);
  return example === undefined ? undefined : rawJson(example);
}

/** Svix does not check messages against schemas, so these do not become the schema that Hookline enforces. */
function changesOf(
  name: string,
  { description, archived, deprecated, groupName, schemas }: Fields,
): InputOf<typeof catalogueSave> {
  return {
    name,
    description,
    archived: archived === null ? false : archived,
    deprecated: deprecated === null ? false : deprecated,
    group: groupName === null ? "" : groupName,
    versions: schemas,
    sample: exampleOf(schemas),
  };
}

function present(type: CatalogueEntry, withSchemas: boolean = true): object {
  const { name, description, archived, deprecated, versions, schema } = type;
  const schemas = versions.text === "null" && schema.text !== "null" ? { 1: schema } : versions;
  return {
    name,
    description,
    archived,
    deprecated,
    schemas: withSchemas ? schemas : null,
    groupName: type.group || null,
    featureFlag: null,
    createdAt: type.created_at,
    updatedAt: type.updated_at,
  };
}

export const eventTypeRoutes: SvixRoute[] = [
  route({
    method: "GET",
    path: "/event-type",
    operation: catalogueList,
    query: z.strictObject({
      ...pageFields,
      order: orderField.default("ascending"),
      include_archived: flag(false),
      with_content: flag(false),
    }),
    async handle({ query, call }) {
      const stretch = stretchOf(query);
      const found = await call(catalogueList, { ...stretch, with_archived: query.include_archived });
      return listReply(stretch, found, (type) => present(type, query.with_content));
    },
  }),
  route({
    ...SAVING,
    method: "POST",
    path: "/event-type",
    body: eventTypeUpdate.extend({ name: z.string() }),
    conflictCode: "event_type_exists",
    async handle({ body, call }) {
      const saved = await call(catalogueSave, { ...changesOf(body.name, { ...BLANK, ...body }), only: "create" });
      return { status: 201, body: present(saved) };
    },
  }),
  route({
    method: "GET",
    path: "/event-type/{name}",
    operation: catalogueGet,
    handle: async ({ path, call }) => ok(present(await call(catalogueGet, { name: path.name }))),
  }),
  route({
    ...SAVING,
    method: "PUT",
    path: "/event-type/{name}",
    body: eventTypeUpdate,
    async handle({ path, body, call }) {
      const saved = await call(catalogueSave, changesOf(path.name, { ...BLANK, ...body }));
      return { status: saved.is_new ? 201 : 200, body: present(saved) };
    },
  }),
  route({
    ...SAVING,
    method: "PATCH",
    path: "/event-type/{name}",
    body: eventTypeUpdate.partial(),
    handle: async ({ path, body, call }) =>
      ok(present(await call(catalogueSave, { ...changesOf(path.name, body), only: "update" }))),
  }),
  route({
    method: "DELETE",
    path: "/event-type/{name}",
    operation: eventTypesDelete,
    query: z.strictObject({ expunge: flag(false) }),
    async handle({ path: { name }, query, call }) {
      if (query.expunge) await call(eventTypesDelete, { name });
      else await call(catalogueSave, { name, archived: true, only: "update" });
      return NO_CONTENT;
    },
  }),
];
