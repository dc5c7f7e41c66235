import type { FieldError, ProblemDetails } from "@/lib/contracts/problem";

/** Hookline answered, and refused. */
export class ApiError extends Error {
  override readonly name = "ApiError";
  readonly status: number;
  readonly code: string;
  readonly errors: FieldError[];

  constructor(
    readonly problem: ProblemDetails,
    readonly retryAfterSeconds: number | null,
    /** Finds the request in Hookline's log. */
    readonly requestId: string | null = null,
  ) {
    super(problem.detail);
    this.status = problem.status;
    this.code = problem.code;
    this.errors = problem.errors ?? [];
  }
}

/** No answer came, so the request may or may not have been carried out. */
export class ConnectionError extends Error {
  override readonly name = "ConnectionError";
}
