import { type FieldError, isProblem, type Problem, type ProblemCode } from "@/lib/contracts/problem";
import type { SvixRoute } from "./route";

const CODES: Partial<Record<ProblemCode, string>> = {
  unauthenticated: "authentication_failed",
  forbidden: "insufficient_access",
  too_large: "payload_too_large",
  internal: "server_error",
};

/** The inputs of operations that come from a Svix request's path, query or headers. The rest come from its body. */
const PLACES: Readonly<Record<string, string>> = {
  workspace: "path.app_id",
  webhook: "path.endpoint_id",
  event: "path.msg_id",
  id: "path.id",
  cursor: "query.iterator",
  from: "query.iterator",
  channel: "query.channel",
  types: "query.event_types",
  idempotency_key: "header.idempotency-key",
};

function locationOf({ path }: FieldError, fields: Readonly<Record<string, string>>): string[] {
  const [first = "", ...rest] = path.split(".");
  if (first === "query" || (first === "body" && rest.length > 0)) return [first, ...rest];
  const name = [fields, PLACES].find((names) => Object.hasOwn(names, first))?.[first] ?? first;
  const steps = [...name.split("."), ...rest].filter((step) => step !== "");
  return ["path", "query", "header", "body"].includes(steps[0] ?? "") ? steps : ["body", ...steps];
}

/** A problem as Svix's SDKs read it. */
export function svixError(
  { details }: Problem,
  { fields = {}, conflictCode = "conflict" }: Pick<SvixRoute, "fields" | "conflictCode"> = {},
): { status: number; body: unknown } {
  const { status, code, detail, errors = [{ path: "", message: detail }] } = details;
  if (code === "unknown_workspace")
    return { status: 404, body: { code: "not_found", detail: "There is no such application." } };
  if (code === "event_erased") return { status: 400, body: { code: "missing_payload", detail } };
  if (status === 422 || code === "unreadable_body") {
    const items = errors.map((error) => ({ loc: locationOf(error, fields), msg: error.message, type: "value_error" }));
    return { status: 422, body: { detail: items } };
  }
  const [only] = errors;
  const name = only && errors.length === 1 && only.path !== "" ? locationOf(only, fields).at(-1) : undefined;
  const svixCode = code === "conflict" ? conflictCode : (CODES[code as ProblemCode] ?? code);
  return { status, body: { code: svixCode, detail: name ? `${name}: ${only?.message}` : detail } };
}

export function hasStatus(error: unknown, status: number): error is Problem {
  return isProblem(error) && error.details.status === status;
}

/** For `catch`, where something that does not exist is no failure. */
export function unlessMissing(error: unknown): undefined {
  if (hasStatus(error, 404)) return undefined;
  throw error;
}
