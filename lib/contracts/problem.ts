import { z } from "zod";

/** Every error code with its HTTP status. Programs branch on these, so none is ever renamed. */
export const PROBLEM_STATUS = {
  unreadable_body: 400,
  unauthenticated: 401,
  forbidden: 403,
  wrong_origin: 403,
  not_found: 404,
  method_not_allowed: 405,
  request_timeout: 408,
  conflict: 409,
  idempotency_conflict: 409,
  webhook_disabled: 409,
  webhook_limit: 409,
  event_erased: 409,
  too_large: 413,
  invalid_input: 422,
  unknown_workspace: 422,
  destination_refused: 422,
  rate_limited: 429,
  internal: 500,
  unavailable: 503,
} as const;

export type ProblemCode = keyof typeof PROBLEM_STATUS;

const TITLES: Record<(typeof PROBLEM_STATUS)[ProblemCode], string> = {
  400: "Bad Request",
  401: "Unauthorized",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  408: "Request Timeout",
  409: "Conflict",
  413: "Content Too Large",
  422: "Unprocessable Content",
  429: "Too Many Requests",
  500: "Internal Server Error",
  503: "Service Unavailable",
};

const fieldErrorSchema = z.object({
  path: z.string().describe("The field, with dots between its steps: `events.3.type`."),
  message: z.string(),
});
export type FieldError = z.infer<typeof fieldErrorSchema>;

export const problemSchema = z
  .object({
    status: z.int(),
    title: z.string(),
    detail: z.string(),
    code: z.string().describe("Stable: branch on this, not on the text."),
    errors: z.array(fieldErrorSchema).optional(),
    allow_network: z.string().optional().describe("With `destination_refused`: the rule that would allow the URL."),
  })
  .meta({ id: "Problem" });
export type ProblemDetails = z.infer<typeof problemSchema>;

const PROBLEM = Symbol.for("hookline.problem");

interface ProblemExtras {
  errors?: FieldError[];
  allowNetwork?: string;
  retryAfterSeconds?: number;
  cause?: unknown;
}

/** An error that is meant for the caller. Anything else that is thrown becomes a 500. */
export class Problem extends Error {
  // Next loads this module more than once, which defeats `instanceof`.
  readonly [PROBLEM] = true;
  readonly details: ProblemDetails;
  readonly retryAfterSeconds: number | undefined;

  constructor(code: ProblemCode, detail: string, extras: ProblemExtras = {}) {
    super(detail, { cause: extras.cause });
    const status = PROBLEM_STATUS[code];
    const { errors, allowNetwork } = extras;
    this.details = { status, title: TITLES[status], detail, code, errors, allow_network: allowNetwork };
    this.retryAfterSeconds = extras.retryAfterSeconds;
  }
}

export function isProblem(error: unknown): error is Problem {
  return typeof error === "object" && error !== null && PROBLEM in error;
}

export function notFound(noun: string, id: string): Problem {
  return new Problem("not_found", `There is no ${noun} ${JSON.stringify(id)}.`);
}

export function invalidFields(errors: FieldError[], code: ProblemCode = "invalid_input"): Problem {
  const shown = errors.slice(0, 3).map(({ path, message }) => (path ? `${path}: ${message}` : message));
  const more = errors.length > shown.length ? ` (and ${errors.length - shown.length} more)` : "";
  return new Problem(code, shown.join(" ") + more, { errors: errors.slice(0, 100) });
}

export function invalidField(path: string, message: string, code?: ProblemCode): Problem {
  return invalidFields([{ path, message }], code);
}
