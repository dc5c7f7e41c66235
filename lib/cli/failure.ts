import { CommanderError } from "commander";
import { ApiError, ConnectionError } from "@/lib/client";
import { isForOperator } from "@/lib/runtime/start-error";
import { tell } from "./terminal";

export const EXIT = { failed: 1, usage: 2, unreachable: 3, incomplete: 4 } as const;

/** The command, or the file it was given, is wrong. Nothing was sent. */
export class UsageError extends Error {
  override readonly name = "UsageError";
  readonly lines: string[];

  constructor(...lines: string[]) {
    super(lines.join("\n"));
    this.lines = lines;
  }
}

function linesOf({ code, errors, message }: ApiError): string[] {
  if (code === "unauthenticated") return ["Hookline does not accept this key. Check HOOKLINE_API_KEY or --key."];
  if (errors.length < 2) return [message];
  return errors.map((error) => (error.path ? `${error.path}: ${error.message}` : error.message));
}

/** Tells why a command stopped, and gives its exit code. Only a fault of Hookline's own shows a stack. */
export function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) {
    // Commander has printed its message, or the help that was asked for.
    return error.exitCode === 0 ? 0 : error.code === "commander.error" ? error.exitCode : EXIT.usage;
  }
  if (error instanceof UsageError) {
    tell(...error.lines);
    return EXIT.usage;
  }
  if (error instanceof ConnectionError) {
    tell(`${error.message} Check that it runs, and HOOKLINE_URL or --server.`);
    return EXIT.unreachable;
  }
  if (error instanceof ApiError) tell(...linesOf(error));
  else if (isForOperator(error)) tell(...error.message.split("\n"));
  else console.error(error);
  return EXIT.failed;
}
