import { SCOPE_PERMISSIONS } from "@/lib/auth/actor";
import type { OperationObject, ResponseObject } from "@/lib/contracts/openapi/types";
import { KEY_SCOPES, type Permission } from "@/lib/contracts/permissions";
import { type Field, fieldList, fieldsOf, outputFields } from "./fields";
import { highlightedJson, markup, type Markup, prose } from "./markup";

export interface Route {
  method: string;
  path: string;
  operation: OperationObject;
}

export function methodBadge(method: string): Markup {
  return markup`<span class="method ${method}">${method.toUpperCase()}</span>`;
}

function curlOf({ method, path, operation }: Route, base: string): Markup {
  const given = (operation.parameters ?? []).filter(({ example }) => example !== undefined);
  const filled = path.replace(/\{(\w+)\}/g, (_, name) => String(given.find((one) => one.name === name)?.example));
  const query = given.filter((one) => one.in === "query").map((one) => `${one.name}=${String(one.example)}`);
  const url = query.length > 0 ? `"${base}${filled}?${query.join("&")}"` : base + filled;
  const body = operation.requestBody?.content["application/json"]?.example;
  const verb = method === "get" || (method === "post" && body) ? "" : `-X ${method.toUpperCase()} `;
  const data = body !== undefined && markup` \\\n  -d '${highlightedJson(body)}'`;
  return markup`curl ${verb}${url} \\\n  -H "Authorization: Bearer $HOOKLINE_API_KEY"${data}`;
}

function whoMay(permission: string): Markup {
  const scopes = KEY_SCOPES.filter((scope) => SCOPE_PERMISSIONS[scope].has(permission as Permission));
  if (scopes.length === 0) return markup`Not for API keys: it needs a signed-in user or a one-time link.`;
  return markup`For keys with the scope ${scopes.map((scope, index) => [index > 0 && " or ", markup`<code>${scope}</code>`])}.`;
}

function inputSection(title: string, fields: Field[]): Markup | false {
  return fields.length > 0 && markup`<h4>${title}</h4>${fieldList(fields, true)}`;
}

export function operationSection(route: Route, base: string): Markup {
  const { operationId, summary, description, parameters = [], requestBody, responses } = route.operation;
  const permission = route.operation["x-permission"];
  const statuses = Object.keys(responses);
  const successes = Object.entries(responses).filter(([status]) => status < "300") as [string, ResponseObject][];
  // A 201 or a 202 is the usual answer, and a 200 beside it the exception.
  successes.reverse();
  const answer = successes[0]?.[1].content?.["application/json"];
  const body = requestBody?.content["application/json"]?.schema ?? {};
  const parametersIn = (place: string): Field[] => parameters.filter((parameter) => parameter.in === place);

  return markup`<article id="${operationId}">
    <h3><a href="#${operationId}">${summary}</a></h3>
    <div class="columns">
      <div>
        <p class="route">${methodBadge(route.method)} <code>${route.path}</code></p>
        ${description && markup`<p>${prose(description)}</p>`}
        <p class="note">Operation <code>${operationId}</code>. ${whoMay(permission)}</p>
        ${inputSection("Path", parametersIn("path"))}
        ${inputSection("Query", parametersIn("query"))}
        ${inputSection("Body", fieldsOf(body, { markRequired: true }))}
        ${inputSection("Headers", parametersIn("header"))}
        <h4>Answer</h4>
        ${successes.map(([status, response]) => markup`<p><strong>${status}</strong> ${response.description}</p>`)}
        ${answer && outputFields(answer.schema)}
        <p class="note"><a href="#errors">Errors</a>: ${statuses.filter((status) => status >= "400").join(", ")}</p>
      </div>
      <div class="examples">
        <figure><figcaption>Request</figcaption><pre tabindex="0">${curlOf(route, base)}</pre></figure>
        ${answer && markup`<figure><figcaption>Answer</figcaption><pre tabindex="0">${highlightedJson(answer.example)}</pre></figure>`}
      </div>
    </div>
  </article>`;
}
