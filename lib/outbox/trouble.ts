import { driverError, isOutage } from "@/db/errors";
import { OutboxSetupError } from "@/db/outbox/setup-check";
import type { OutboxProblem } from "@/lib/contracts/operations/outbox";

function messageOf(error: unknown): string {
  const cause = driverError(error);
  if (!(cause instanceof Error)) return String(cause);
  const { message, code } = cause as NodeJS.ErrnoException;
  if (code === "ERR_INVALID_URL" || cause instanceof URIError) {
    return "HOOKLINE_OUTBOX_URL is not a valid URL. Percent-encode characters such as / # ? and % in its password";
  }
  // A failure to reach a host with several addresses has only a code.
  return message || (code ?? cause.name);
}

/** A failure of the product's database. The driver's messages name a host and a role, and never a password. */
export function databaseProblem(error: unknown): OutboxProblem {
  if (error instanceof OutboxSetupError) return { message: error.message, sql: error.sql };
  const start = isOutage(error)
    ? "The outbox's database is unavailable"
    : "The outbox's rows cannot be read or deleted";
  return { message: `${start}: ${messageOf(error)}`, sql: null };
}

/** A failure on Hookline's side. */
export function publishingProblem(error: unknown): OutboxProblem {
  return { message: `Hookline cannot store the outbox's events at the moment: ${messageOf(error)}`, sql: null };
}
