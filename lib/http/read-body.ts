import { LIMITS } from "@/lib/contracts/limits";
import type { Operation } from "@/lib/contracts/operation";
import { Problem } from "@/lib/contracts/problem";
import { decodeInSteps, isJsonError, type JsonError, parseInSteps, type Steps } from "@/lib/json";
import type { Ticket } from "@/lib/operations/admission";
import { type BodyLimit, collectBody, tooLarge } from "./collect-body";
import { DocumentBody, isDocument } from "./document-body";
import type { ApiRequest } from "./messages";

type BodyRules = Pick<Operation, "bodyLimit" | "rawInput" | "documentField"> & { maxValues?: number };

const DEFAULT_LIMIT: BodyLimit = { bytes: LIMITS.requestBytes, of: "one request" };
/** Outside the events' data. The fullest batch has 56,000, and 16 MiB of `{},` would fill the heap with five million. */
const MAX_VALUES = 100_000;
/** A publish of one event up to this size does not wait for a turn. */
export const SMALL_EVENT_BYTES = 4 * 1024;
const FORM = /^(?:[\w.%[\]-]+=|--\S+\r\n)/;

function problemOf(error: JsonError, text: string, limit: BodyLimit): Problem {
  if (error.kind === "syntax" && FORM.test(text.slice(0, 200))) {
    return new Problem(
      "unreadable_body",
      "Invalid JSON at line 1, column 1: the body looks like a form. Send a JSON object.",
    );
  }
  if (error.kind === "syntax" || error.kind === "encoding") return new Problem("unreadable_body", error.message);
  const isLongBatch = error.kind === "size" && limit.bytes === LIMITS.batchBytes;
  const batchLimit = ` A batch holds at most ${LIMITS.batchEvents.toLocaleString("en")} events.`;
  const message = error.message + (isLongBatch ? batchLimit : "");
  return new Problem("invalid_input", message, { errors: [{ path: "", message }] });
}

/** The ticket has no slot afterwards, because the client decides how long an upload takes. */
export async function receiveBody(
  request: ApiRequest,
  { bodyLimit: limit = DEFAULT_LIMIT }: BodyRules,
  ticket: Ticket,
): Promise<Buffer | undefined> {
  const length = request.header("content-length");
  const declaredBytes = length && /^\d+$/.test(length) ? Number(length) : undefined;
  if ((declaredBytes ?? 0) > limit.bytes) throw tooLarge(limit);
  const encoding = request.header("content-encoding");
  if (encoding && encoding.toLowerCase() !== "identity") {
    throw new Problem("unreadable_body", "The body has a Content-Encoding. Send it uncompressed.");
  }
  ticket.stopCounting();
  if (!request.body) return undefined;
  return collectBody(request.body, declaredBytes, limit, (bytes) => ticket.holdUpload(bytes));
}

/** Reads a body as JSON whatever type it declares, since `curl -d` declares a form. No body gives undefined. */
export function* parseBody(request: ApiRequest, rules: BodyRules, bytes: Buffer | undefined): Steps<unknown> {
  return (yield* readBody(request, rules, bytes)).value;
}

/** As `parseBody`, with the text too. */
export function* readBody(
  request: ApiRequest,
  { bodyLimit: limit = DEFAULT_LIMIT, rawInput, documentField, maxValues = MAX_VALUES }: BodyRules,
  bytes: Buffer | undefined,
): Steps<{ text: string; value: unknown }> {
  if (!bytes) return { text: "", value: undefined };
  const contentType = request.header("content-type") ?? "";
  const charset = /;\s*charset\s*=\s*["']?([\w:.-]+)/i.exec(contentType)?.[1];
  let text = "";
  try {
    text = yield* decodeInSteps(bytes, charset);
    if (documentField && (yield* isDocument(text, contentType))) return { text, value: new DocumentBody(text) };
    const value = yield* parseInSteps(text, {
      rawAt: rawInput,
      maxDepth: LIMITS.eventDepth,
      maxValues,
      maxKeyLength: LIMITS.eventBytes,
    });
    return { text, value };
  } catch (error) {
    throw isJsonError(error) ? problemOf(error, text, limit) : error;
  }
}
