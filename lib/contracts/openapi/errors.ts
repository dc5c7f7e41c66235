import { effectOf, type Operation, pathParameters, takesBody } from "../operation";
import { invalidField, Problem, PROBLEM_STATUS, type ProblemCode, type ProblemDetails } from "../problem";

export const ERROR_MEANINGS: Record<ProblemCode, string> = {
  unreadable_body: "The body is not JSON, or not in a known encoding.",
  unauthenticated: "No key was sent, or it is not valid.",
  forbidden: "The key lacks the operation's permission.",
  wrong_origin: "A dashboard cookie or an MCP call came from another site.",
  not_found: "It does not exist, or is outside the key's workspace.",
  method_not_allowed: "The route does not take this method.",
  request_timeout: "The body stopped arriving.",
  conflict: "It exists already, is in use, or cannot be changed.",
  idempotency_conflict: "The idempotency key was used for other content.",
  webhook_disabled: "The webhook must be enabled first.",
  webhook_limit: "The workspace has too many webhooks, or they are too large.",
  event_erased: "The event's data was erased, so it cannot be sent again.",
  too_large: "The body or an event is over its limit.",
  invalid_input: "A field is missing, unknown or wrong.",
  unknown_workspace: "The workspace must be created first.",
  destination_refused: "The URL leads to a private network, or is plain HTTP.",
  rate_limited: "Too much at once. Wait as long as Retry-After says.",
  internal: "A fault in Hookline. Its log has the cause under the request id.",
  unavailable: "The database is away or full. Wait as long as Retry-After says.",
};

export function codesOf(status: number): ProblemCode[] {
  return (Object.keys(PROBLEM_STATUS) as ProblemCode[]).filter((code) => PROBLEM_STATUS[code] === status);
}

export function exampleProblem(code: ProblemCode): ProblemDetails {
  const problem =
    code === "invalid_input" ? invalidField("url", "Is required.") : new Problem(code, ERROR_MEANINGS[code]);
  return problem.details;
}

export function errorStatusesOf(operation: Operation): number[] {
  const namesSomething = Object.keys(operation.input.shape).some((field) =>
    /^(?:workspace|events|ids|webhook_id)$/.test(field),
  );
  return [
    ...(takesBody(operation) ? [400, 408, 413] : []),
    429,
    ...(namesSomething || pathParameters(operation).length > 0 ? [404] : []),
    ...(effectOf(operation) === "reads" ? [] : [409]),
    401,
    403,
    422,
    500,
    503,
  ].sort((left, right) => left - right);
}
