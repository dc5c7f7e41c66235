import type { Readable } from "node:stream";
import { describeBytes, LIMITS } from "@/lib/contracts/limits";
import type { Operation } from "@/lib/contracts/operation";
import { Problem } from "@/lib/contracts/problem";
import { decodeJsonBytes, isJsonError, parseJson } from "@/lib/json";
import type { ApiRequest } from "./messages";

type BodyLimit = NonNullable<Operation["bodyLimit"]>;

const DEFAULT_LIMIT: BodyLimit = { bytes: LIMITS.requestBytes, of: "one request" };
const SILENCE_MS = 10_000;

/** Of all uploads in this process that have not ended. */
let bufferedBytes = 0;

function tooLarge({ bytes, of }: BodyLimit): Problem {
  return new Problem(
    "too_large",
    `The body is over the limit of ${describeBytes(bytes)} for ${of}. Nothing was stored.`,
  );
}

function collect(stream: Readable, limit: BodyLimit): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    let chunks: Buffer[] | null = [];
    let size = 0;
    // The rest of a refused upload is read and dropped: closing the socket could lose the answer on its way.
    const finish = (problem?: Problem): void => {
      if (!chunks) return;
      clearTimeout(silence);
      bufferedBytes -= size;
      if (problem) reject(problem);
      else resolve(chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks));
      chunks = null;
    };
    const silence = setTimeout(() => {
      finish(new Problem("request_timeout", `No more of the body came for ${SILENCE_MS / 1000} seconds.`));
    }, SILENCE_MS);

    stream.on("data", (chunk: Buffer) => {
      if (!chunks) return;
      chunks.push(chunk);
      size += chunk.length;
      bufferedBytes += chunk.length;
      silence.refresh();
      if (size > limit.bytes) finish(tooLarge(limit));
      else if (bufferedBytes > LIMITS.waitingPublishBytes) {
        const detail = `${describeBytes(LIMITS.waitingPublishBytes)} of uploads are under way. Nothing was stored; try again.`;
        finish(new Problem("rate_limited", detail, { retryAfterSeconds: 1 }));
      }
    });
    stream.on("end", () => finish());
    const abandoned = (): void => void (chunks && finish(new Problem("unreadable_body", "The upload was cut off.")));
    stream.on("error", abandoned).on("close", abandoned);
    if (stream.destroyed) abandoned();
  });
}

/** Reads a body as JSON whatever type it declares, since `curl -d` declares a form. No body gives undefined. */
export async function readJsonBody(
  request: ApiRequest,
  { bodyLimit = DEFAULT_LIMIT, rawInput }: Pick<Operation, "bodyLimit" | "rawInput">,
): Promise<unknown> {
  if (Number(request.header("content-length")) > bodyLimit.bytes) throw tooLarge(bodyLimit);
  const encoding = request.header("content-encoding");
  if (encoding && encoding.toLowerCase() !== "identity") {
    throw new Problem("unreadable_body", "The body has a Content-Encoding. Send it uncompressed.");
  }
  const bytes = request.body && (await collect(request.body, bodyLimit));
  if (!bytes?.length) return undefined;

  const charset = /;\s*charset\s*=\s*"?([\w:.-]+)/i.exec(request.header("content-type") ?? "")?.[1];
  try {
    return parseJson(decodeJsonBytes(bytes, charset), { rawAt: rawInput, maxDepth: LIMITS.eventDepth });
  } catch (error) {
    if (!isJsonError(error)) throw error;
    if (error.kind !== "depth") throw new Problem("unreadable_body", error.message);
    throw new Problem("invalid_input", error.message, { errors: [{ path: "", message: error.message }] });
  }
}
