import { type Logger, pino } from "pino";
import { driverError, isOutage } from "@/db/errors";
import type { Config } from "./config";

const REPEAT_MS = 10_000;

export function createLog(config: Config): Logger {
  return pino({ level: config.logLevel });
}

/** Logs a failure. While the database is away, the same one comes many times a second and is logged now and then. */
export function createReporter(log: Logger): (error: unknown, doing: string) => void {
  const lastOutageAt = new Map<string, number>();
  return (error, doing) => {
    const cause = driverError(error);
    const { message, code, stack } =
      cause instanceof Error ? (cause as NodeJS.ErrnoException) : (new Error(String(cause)) as NodeJS.ErrnoException);
    if (!isOutage(error)) return log.error({ error: { message, code, stack } }, `Failed while ${doing}`);
    if (performance.now() - (lastOutageAt.get(doing) ?? -Infinity) < REPEAT_MS) return;
    lastOutageAt.set(doing, performance.now());
    log.warn({ error: { message, code } }, `The database is unavailable while ${doing}`);
  };
}
