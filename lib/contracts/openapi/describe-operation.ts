import { inputSchemaOf, type JsonSchema, jsonSchemaOf } from "../json-schema";
import { type Operation, pathParameters, takesBody } from "../operation";
import { errorStatusesOf } from "./errors";
import { exampleInputOf, exampleOutputOf } from "./examples";
import type { OperationObject, ParameterObject } from "./types";

/** By the start of an operation's name; the first match wins. */
export const TAGS: [RegExp, string][] = [
  [/^events_/, "Events"],
  [/^(?:webhooks|inbox)_/, "Webhooks"],
  [/^deliveries_/, "Deliveries"],
  [/^event_types_/, "Event types"],
  [/^formats_/, "Formats"],
  [/^(?:stats|search|checklist)_/, "Statistics and search"],
  [/^(?:workspaces|portal)_/, "Workspaces and portal"],
  [/^(?:api_keys|session)_/, "API keys"],
  [/^(?:users|account|invitations|setup)_/, "Users"],
  [/./, "Installation"],
];

const SUCCESSES: Record<number, string> = { 200: "Done.", 201: "Created.", 202: "Accepted.", 204: "Done; no body." };

/** Successes besides the declared one, with the same body. */
const OTHER_SUCCESSES: Record<string, Record<number, string>> = {
  events_publish: { 200: "The idempotency key was used before. This is the first event." },
  events_publish_batch: { 200: "Every event was published before." },
  workspaces_put: { 201: "Created." },
};

/** Moves the named schemas that a schema uses into `shared`, and points at them there. */
export function withSharedSchemas(schema: JsonSchema, shared: Record<string, JsonSchema>): JsonSchema {
  const moved = JSON.stringify(schema).replaceAll('"#/$defs/', '"#/components/schemas/');
  const { $defs, ...rest } = JSON.parse(moved) as JsonSchema;
  Object.assign(shared, $defs);
  return rest;
}

function inputOf(operation: Operation): Pick<OperationObject, "parameters" | "requestBody"> {
  const { properties = {}, required = [], ...whole } = inputSchemaOf(operation);
  const example = exampleInputOf(operation);
  const inPath = pathParameters(operation);
  const parameter = (field: string, place: ParameterObject["in"], name: string = field): ParameterObject => {
    const { description, ...schema } = properties[field] ?? {};
    const isRequired = place !== "header" && required.includes(field);
    return { name, in: place, required: isRequired, description, schema, example: example[field] };
  };

  const others = Object.keys(properties).filter((field) => !inPath.includes(field));
  const parameters = [
    ...inPath.map((field) => parameter(field, "path")),
    ...(takesBody(operation) ? [] : others.map((field) => parameter(field, "query"))),
    ...Object.entries(operation.headerFields ?? {}).map(([header, field]) => ({
      ...parameter(
        field,
        "header",
        header.replace(/\b\w/g, (letter) => letter.toUpperCase()),
      ),
      schema: { type: "string" },
      description: `The same as \`${field}\` in the body.`,
    })),
  ];
  if (!takesBody(operation) || others.length === 0) return { parameters };

  const ofBody = <Value>(fields: Record<string, Value>): Record<string, Value> =>
    Object.fromEntries(Object.entries(fields).filter(([field]) => others.includes(field)));
  const schema = {
    ...whole,
    properties: ofBody(properties),
    required: required.filter((field) => others.includes(field)),
  };
  const content = { "application/json": { schema, example: ofBody(example) } };
  return { parameters, requestBody: { required: schema.required.length > 0, content } };
}

function responsesOf(operation: Operation, shared: Record<string, JsonSchema>): OperationObject["responses"] {
  const { status = 200, name } = operation;
  const responses: OperationObject["responses"] = {};
  const schema = status === 204 ? null : withSharedSchemas(jsonSchemaOf(operation.output, "output"), shared);
  const example = schema && exampleOutputOf(operation, schema, shared);
  for (const [code, description] of Object.entries({ [status]: SUCCESSES[status] ?? "", ...OTHER_SUCCESSES[name] })) {
    responses[code] = schema ? { description, content: { "application/json": { schema, example } } } : { description };
  }
  for (const code of errorStatusesOf(operation)) responses[code] = { $ref: `#/components/responses/Error${code}` };
  return responses;
}

export function describeOperation(operation: Operation, shared: Record<string, JsonSchema>): OperationObject {
  const { name, summary, description, permission } = operation;
  return {
    operationId: name,
    tags: [TAGS.find(([pattern]) => pattern.test(name))?.[1] ?? ""],
    summary,
    description,
    "x-permission": permission,
    ...inputOf(operation),
    responses: responsesOf(operation, shared),
  };
}
