import { isAscii } from "node:buffer";
import type { Transform } from "node:stream";
import { constants, createBrotliDecompress, createInflateRaw, createUnzip } from "node:zlib";
import { encodingNamed, mendWindows1252 } from "@/lib/json";

export const MAX_BODY_BYTES = 32 * 1024;

export interface ReadableBody {
  body: string;
  truncated: boolean;
}

// Control characters other than those that text has: tab, line breaks, form feed and a terminal's escape.
const NOT_TEXT = /[^\P{Cc}\t\n\r\f\u001b]/gu;

function decompressorFor(bytes: Buffer, contentEncoding: string): Transform | null {
  // These flush modes give what there is of a stream that was cut.
  const zlibOptions = { finishFlush: constants.Z_SYNC_FLUSH };
  const hasZlibHeader = bytes.length >= 2 && bytes.readUInt16BE() % 31 === 0 && (bytes.readUInt8() & 0x0f) === 8;
  switch (contentEncoding.trim().toLowerCase()) {
    case "gzip":
    case "x-gzip":
      return createUnzip(zlibOptions);
    case "deflate":
      return hasZlibHeader ? createUnzip(zlibOptions) : createInflateRaw(zlibOptions);
    case "br":
      return createBrotliDecompress({ finishFlush: constants.BROTLI_OPERATION_FLUSH });
    default:
      return null;
  }
}

/** Stops just past the cap, so a compression bomb costs no more than any other answer. */
async function decompress(bytes: Buffer, contentEncoding: string): Promise<Buffer> {
  const stream = decompressorFor(bytes, contentEncoding);
  if (stream === null) return bytes;
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of stream.end(bytes) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      length += chunk.length;
      if (length > MAX_BODY_BYTES) break;
    }
  } catch {
    // The header was wrong, and the bytes may well be readable as they are.
    if (length === 0) return bytes;
  }
  return Buffer.concat(chunks);
}

function encodingOf(bytes: Buffer, contentType: string): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const label = /charset="?([\w-]+)/i.exec(contentType)?.[1];
  return (label === undefined ? null : encodingNamed(label)) ?? "utf-8";
}

/** Null when the bytes are no text. */
function decodeText(bytes: Buffer, contentType: string, truncated: boolean): string | null {
  let text: string;
  let strayControls = 2 + bytes.length / 100;
  try {
    // As part of a stream, a character that the cut went through is left out.
    const decoder = new TextDecoder(encodingOf(bytes, contentType), { fatal: true });
    text = decoder.decode(bytes, { stream: truncated });
    if (decoder.encoding === "windows-1252") text = mendWindows1252(text);
  } catch {
    text = mendWindows1252(bytes.toString("latin1"));
    strayControls = 0;
  }
  return (text.match(NOT_TEXT)?.length ?? 0) > strayControls ? null : text.replaceAll("\0", "␀");
}

function capped(text: string, truncated: boolean): ReadableBody {
  if (Buffer.byteLength(text) <= MAX_BODY_BYTES) return { body: text, truncated };
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(MAX_BODY_BYTES));
  return { body: text.slice(0, read), truncated: true };
}

/** Makes what a receiver sent fit for the log: decompressed, decoded and capped, or described when it is no text. */
export async function readableBody(
  received: Buffer,
  headers: Record<string, string>,
  wasCut: boolean,
): Promise<ReadableBody> {
  const contentEncoding = headers["content-encoding"];
  const whole = contentEncoding === undefined ? received : await decompress(received, contentEncoding);
  const truncated = wasCut || whole.length > MAX_BODY_BYTES;
  const bytes = whole.length > MAX_BODY_BYTES ? whole.subarray(0, MAX_BODY_BYTES) : whole;
  if (isAscii(bytes) && !bytes.includes(0)) return { body: bytes.toString("latin1"), truncated };

  const contentType = headers["content-type"] ?? "";
  const text = decodeText(bytes, contentType, truncated);
  if (text !== null) return capped(text, truncated);
  const mediaType = /^[\w.+-]{1,50}\/[\w.+-]{1,100}/.exec(contentType)?.[0];
  const size = `${truncated ? "at least " : ""}${bytes.length} bytes`;
  return { body: `[binary data: ${size}${mediaType === undefined ? "" : `, ${mediaType}`}]`, truncated };
}
