import { z } from "zod";
import { isStorableText } from "@/lib/contracts/fields";
import { invalidFields, Problem } from "@/lib/contracts/problem";
import { checkInput } from "@/lib/contracts/validation";
import { applicationRoutes } from "./applications";
import { attemptRoutes } from "./attempts";
import { endpointRoutes } from "./endpoints";
import { eventTypeRoutes } from "./event-types";
import { messageRoutes } from "./messages";
import { portalRoutes } from "./portal";
import { SVIX_BASE, type SvixRequest, type SvixRoute } from "./route";

export { svixError } from "./errors";
export type { Call, SvixReply, SvixRequest, SvixRoute } from "./route";

export const SVIX_API = `${SVIX_BASE}/api/v1`;

/** Publishing comes first, because it is looked for most. */
export const svixRoutes: readonly SvixRoute[] = [
  ...messageRoutes,
  ...applicationRoutes,
  ...endpointRoutes,
  ...attemptRoutes,
  ...eventTypeRoutes,
  ...portalRoutes,
];

const table = svixRoutes.map((route) => ({
  route,
  pattern: new RegExp(`^${SVIX_API}${route.path.replace(/\{(\w+)\}/g, "(?<$1>[^/]+)")}/?$`),
}));
const NOTHING = z.strictObject({});

export function isSvixPath(path: string): boolean {
  return path.startsWith(SVIX_BASE) && (path.length === SVIX_BASE.length || path[SVIX_BASE.length] === "/");
}

export function svixMethodsAt(path: string): string[] {
  return table.filter(({ pattern }) => pattern.test(path)).map(({ route }) => route.method);
}

/** The parameters are still percent-encoded. Throws the 404 or the 405. */
export function findSvixRoute(method: string, path: string): { route: SvixRoute; parameters: Record<string, string> } {
  for (const { route, pattern } of table) {
    const match = route.method === method && pattern.exec(path);
    if (match) return { route, parameters: match.groups ?? {} };
  }
  const allowed = svixMethodsAt(path).join(", ");
  if (allowed)
    throw new Problem("method_not_allowed", `Hookline does not support ${method} on this route, only ${allowed}.`);
  throw new Problem(
    "not_found",
    `Hookline does not support this route. It serves the API of Svix's open-source server, below ${SVIX_API}.`,
  );
}

function decodeName(encoded: string | undefined): string {
  if (encoded === undefined) return "";
  try {
    const name = decodeURIComponent(encoded);
    // To Hookline's own lists a star means every workspace.
    if (name.trim() !== "*" && isStorableText(name)) return name;
  } catch {
    // Nothing has a name that is not UTF-8.
  }
  throw new Problem("not_found", "The path names something that cannot exist.");
}

/** A list may come with commas or as a repeated parameter. An empty parameter counts as absent. */
function queryFields(query: string): Record<string, string> {
  const fields = new Map<string, string>();
  for (const [written, value] of new URLSearchParams(query)) {
    const name = written.replace(/\[\d*\]$/, "");
    if (value !== "") fields.set(name, fields.has(name) ? `${fields.get(name)},${value}` : value);
  }
  return Object.fromEntries(fields);
}

function parsed(schema: z.ZodType, value: unknown, place: "query" | "body"): unknown {
  const checked = checkInput(schema, value, [place]);
  if ("data" in checked) return checked.data;
  const errors = checked.errors.map(({ path, message }) => ({
    path: path === "body" ? "" : path,
    message: message === "Unknown field." ? "Hookline does not support this field." : message,
  }));
  throw invalidFields(errors);
}

/** Throws the 422 for a parameter or a field that the route does not take. */
export function readSvixInput(
  route: SvixRoute,
  given: { parameters: Record<string, string>; query: string; body: unknown },
): Pick<SvixRequest, "path" | "query" | "body"> {
  const { app, endpoint, message, attempt, name } = given.parameters;
  return {
    path: {
      app: decodeName(app),
      endpoint: decodeName(endpoint),
      message: decodeName(message),
      attempt: decodeName(attempt),
      name: decodeName(name),
    },
    query: parsed(route.query ?? NOTHING, queryFields(given.query), "query"),
    body: parsed(route.body ?? NOTHING, given.body ?? {}, "body"),
  };
}
