import type { Readable } from "node:stream";
import { describeBytes } from "@/lib/contracts/limits";
import type { Operation } from "@/lib/contracts/operation";
import { Problem } from "@/lib/contracts/problem";

export type BodyLimit = NonNullable<Operation["bodyLimit"]>;

/** Waits until the request may hold this many bytes in all. */
type Reserve = (bytes: number) => Promise<void>;

/** What is reserved for a body of unknown length, until it turns out to be longer. */
const SMALL_BODY_BYTES = 64 * 1024;
/** An upload must bring this much, or its end, in each period. A byte now and then does not keep it alive. */
const PROGRESS_BYTES = 16 * 1024;
const PROGRESS_MS = 10_000;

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

/** One buffer, since a list of chunks would cost a hundred bytes for each, and a client chooses how small they are. */
function append(buffer: Buffer | undefined, size: number, chunk: Buffer, room: number): Buffer {
  if (!buffer) return chunk;
  const target =
    size + chunk.length <= buffer.length ? buffer : Buffer.allocUnsafe(Math.max(room, size + chunk.length));
  if (target !== buffer) buffer.copy(target, 0, 0, size);
  chunk.copy(target, size);
  return target;
}

/** Reads on after `start`, to the body's end or until it has more than `room` bytes. The stream is left paused. */
function readUpTo(stream: Readable, room: number, start?: Buffer): Promise<Buffer | undefined> {
  if (stream.readableEnded) return Promise.resolve(start);
  return new Promise((resolve, reject) => {
    let buffer = start;
    let size = start?.length ?? 0;
    let sizeAtProgress = size;
    const stalled = setTimeout(() => finish(tooSlow()), PROGRESS_MS);

    function finish(problem?: Problem): void {
      clearTimeout(stalled);
      stream.off("data", take).off("end", finish).off("close", abandon).off("error", abandon).pause();
      if (problem) reject(problem);
      else resolve(size > 0 ? buffer?.subarray(0, size) : undefined);
    }

    function take(chunk: Buffer): void {
      buffer = append(buffer, size, chunk, room);
      size += chunk.length;
      if (size > room) return finish();
      if (size - sizeAtProgress < PROGRESS_BYTES) return;
      sizeAtProgress = size;
      stalled.refresh();
    }

    function abandon(): void {
      finish(new Problem("unreadable_body", "The upload was cut off."));
    }

    stream.on("data", take).on("end", finish).on("error", abandon).on("close", abandon).resume();
    if (stream.destroyed) abandon();
  });
}

/**
 * Reads a whole body within the limits on its size and its pace. An empty one gives undefined. All the room that it
 * needs is reserved before it is read, so that half-read uploads never wait for each other.
 */
export async function collectBody(
  stream: Readable,
  declaredBytes: number | undefined,
  limit: BodyLimit,
  reserve: Reserve,
): Promise<Buffer | undefined> {
  const expected = declaredBytes ?? SMALL_BODY_BYTES;
  await reserve(expected);
  let body = await readUpTo(stream, expected);
  if (body && body.length > expected) {
    await reserve(limit.bytes);
    body = await readUpTo(stream, limit.bytes, body);
  }
  if (body && body.length > limit.bytes) throw tooLarge(limit);
  if (declaredBytes === undefined) await reserve(body?.length ?? 0);
  return body;
}
