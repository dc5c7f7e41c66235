import type { Readable } from "node:stream";
import { describeBytes, LIMITS } from "@/lib/contracts/limits";
import type { Operation } from "@/lib/contracts/operation";
import { Problem } from "@/lib/contracts/problem";

export type BodyLimit = NonNullable<Operation["bodyLimit"]>;

/** A body up to this size costs no more than its socket, so large uploads that stall cannot keep it out. */
const SMALL_BODY_BYTES = 64 * 1024;
/** An upload must bring this much, or its end, in each period. A byte now and then does not keep it alive. */
const PROGRESS_BYTES = 16 * 1024;
const PROGRESS_MS = 10_000;

/** Of all large uploads in this process that have not ended. */
let heldBytes = 0;

export function tooLarge({ bytes, of }: BodyLimit): Problem {
  return new Problem(
    "too_large",
    `The body is over the limit of ${describeBytes(bytes)} for ${of}. Nothing was stored.`,
  );
}

function tooSlow(): Problem {
  const progress = `less than ${describeBytes(PROGRESS_BYTES)} in ${PROGRESS_MS / 1000} seconds`;
  return new Problem("request_timeout", `The body stopped coming: ${progress}. Check its Content-Length.`);
}

function tooManyUploads(): Problem {
  const detail = `${describeBytes(LIMITS.waitingPublishBytes)} of uploads are under way. Nothing was stored; try again.`;
  return new Problem("rate_limited", detail, { retryAfterSeconds: 1 });
}

/** One buffer that doubles. A list of chunks would cost a hundred bytes for each, and a client chooses how small they are. */
function append(buffer: Buffer | undefined, size: number, chunk: Buffer, limit: BodyLimit): Buffer {
  if (!buffer) return chunk;
  const needed = size + chunk.length;
  const target = needed <= buffer.length ? buffer : Buffer.allocUnsafe(Math.min(2 * needed, limit.bytes));
  if (target !== buffer) buffer.copy(target, 0, 0, size);
  chunk.copy(target, size);
  return target;
}

/** Reads a whole body within the limits on its size, its pace and all uploads together. An empty one gives undefined. */
export function collectBody(stream: Readable, limit: BodyLimit): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    let buffer: Buffer | undefined;
    let size = 0;
    let held = 0;
    let sizeAtProgress = 0;
    let finished = false;
    const stalled = setTimeout(() => finish(tooSlow()), PROGRESS_MS);

    // The rest of a refused upload is read and dropped: closing the socket could lose the answer on its way.
    function finish(problem?: Problem): void {
      if (finished) return;
      finished = true;
      clearTimeout(stalled);
      heldBytes -= held;
      if (problem) reject(problem);
      else resolve(size > 0 ? buffer?.subarray(0, size) : undefined);
      buffer = undefined;
    }

    function take(chunk: Buffer): void {
      if (finished) return;
      if (size + chunk.length > limit.bytes) return finish(tooLarge(limit));
      buffer = append(buffer, size, chunk, limit);
      size += chunk.length;
      if (size - sizeAtProgress >= PROGRESS_BYTES) {
        sizeAtProgress = size;
        stalled.refresh();
      }
      if (size <= SMALL_BODY_BYTES) return;
      heldBytes += size - held;
      held = size;
      if (heldBytes > LIMITS.waitingPublishBytes) finish(tooManyUploads());
    }

    function abandon(): void {
      if (!finished) finish(new Problem("unreadable_body", "The upload was cut off."));
    }

    stream.on("data", take).on("end", finish).on("error", abandon).on("close", abandon);
    if (stream.destroyed) abandon();
  });
}
