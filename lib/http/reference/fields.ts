import type { JsonSchema } from "@/lib/contracts/json-schema";
import { markup, type Markup, prose } from "./markup";

export interface Field {
  name: string;
  schema: JsonSchema;
  description?: string;
  required?: boolean;
}

function typeOf(schema: JsonSchema): Markup {
  const named = schema.$ref?.split("/").at(-1);
  if (named) return markup`<a href="#object-${named}">${named}</a>`;
  const choices = schema.anyOf?.map(typeOf) ?? schema.enum?.map((value) => markup`${JSON.stringify(value)}`);
  if (choices) return markup`${choices.map((choice, index) => [index > 0 && " | ", choice])}`;
  if (schema.items?.anyOf || schema.items?.enum) return markup`(${typeOf(schema.items)})[]`;
  if (schema.items) return markup`${typeOf(schema.items)}[]`;
  if (schema.format === "date-time") return markup`time`;
  return markup`${[schema.type ?? "any JSON"].flat().join(" | ")}`;
}

/** Of an object, or of the object inside a list or a choice. A named object has a section of its own instead. */
export function fieldsOf(schema: JsonSchema, { markRequired }: { markRequired: boolean }): Field[] {
  const inner = schema.items ?? schema.anyOf?.[0];
  if (inner) return fieldsOf(inner, { markRequired });
  return Object.entries(schema.properties ?? {}).map(([name, child]) => ({
    name,
    schema: child,
    description: child.description,
    required: markRequired && (schema.required?.includes(name) ?? false),
  }));
}

function fieldItem({ name, schema, description, required }: Field, markRequired: boolean): Markup {
  const children = fieldsOf(schema, { markRequired });
  const fallback = markRequired && schema.default !== undefined && JSON.stringify(schema.default);
  return markup`<li>
    <p class="signature"><code class="name">${name}</code> <span>${typeOf(schema)}</span>
      ${required && markup`<span class="required">required</span>`}${fallback && markup`<span>default ${fallback}</span>`}</p>
    ${description && markup`<p>${prose(description)}</p>`}
    ${children.length > 0 && markup`<details><summary>Fields of ${name}</summary>${fieldList(children, markRequired)}</details>`}
  </li>`;
}

export function fieldList(fields: Field[], markRequired: boolean): Markup {
  return markup`<ul class="fields">${fields.map((field) => fieldItem(field, markRequired))}</ul>`;
}

export function outputFields(schema: JsonSchema): Markup {
  return schema.$ref
    ? markup`<p>One ${typeOf(schema)}.</p>`
    : fieldList(fieldsOf(schema, { markRequired: false }), false);
}
