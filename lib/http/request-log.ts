import { effectOf, type Operation } from "@/lib/contracts/operation";
import type { Runtime } from "@/lib/runtime/runtime";

/** Holds no path, query, header or body: any of them may carry a secret. */
interface RequestRecord {
  request_id: string;
  method: string;
  operation: string;
  status: number;
  /** The problem's code. */
  code?: string;
  /** The id of the user or key. */
  actor?: string;
  duration_ms: number;
}

function levelOf(status: number, operation: Operation | undefined): "debug" | "info" | "warn" {
  if (status >= 400) return status >= 500 ? "warn" : "info";
  const isRoutine = !operation || operation.permission === "events:publish" || effectOf(operation) === "reads";
  return isRoutine ? "debug" : "info";
}

const LOG_429_EVERY_MS = 1_000;
const lastLogged429 = new WeakMap<Runtime["log"], number>();

/** A client that ignores 429s gets thousands a second, which would fill the disk that holds the log. */
function isRepeated429(log: Runtime["log"], status: number): boolean {
  if (status !== 429) return false;
  if (performance.now() - (lastLogged429.get(log) ?? -Infinity) < LOG_429_EVERY_MS) return true;
  lastLogged429.set(log, performance.now());
  return false;
}

/** Counts every request, and logs changes and refusals. Publishes and reads are logged at `debug` only. */
export function recordRequest({ log, metrics }: Runtime, record: RequestRecord, operation?: Operation): void {
  metrics.countRequest(record.operation, record.status);
  const level = isRepeated429(log, record.status) ? "debug" : levelOf(record.status, operation);
  if (log.isLevelEnabled(level)) log[level](record, `${record.operation} ${record.status}`);
}
