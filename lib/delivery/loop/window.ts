import { type FinishedAttempt, succeeded } from "../courier";

const FIRST_SIZE = 4;
const LARGEST_SIZE = 256;
const OVERLOAD_STATUSES = new Set([429, 502, 503, 504]);

function signalsOverload({ log }: FinishedAttempt): boolean {
  if (log.statusCode !== null) return OVERLOAD_STATUSES.has(log.statusCode);
  return log.errorCode === "timeout" || log.errorCode === "connection";
}

/** How many requests one webhook may have in flight. A struggling receiver is probed with one at a time. */
export class Window {
  size = FIRST_SIZE;
  /** Counts the times it shrank. An answer to a request from before that proves nothing about now. */
  generation = 0;

  shrink(): void {
    this.size = 1;
    this.generation++;
  }

  /** `generation` is that of the attempt's start. The window grows only while work is waiting for it. */
  observe(attempt: FinishedAttempt, generation: number, workWaiting: boolean): void {
    if (signalsOverload(attempt)) return this.shrink();
    // A receiver that answers one request at a time slows down with each one added, and must not be pushed to time out.
    const prompt = attempt.log.durationMs < (attempt.target.timeoutSeconds * 1000) / 4;
    if (succeeded(attempt) && prompt && workWaiting && generation === this.generation) {
      this.size = Math.min(this.size + 1, LARGEST_SIZE);
    }
  }
}
