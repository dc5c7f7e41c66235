import { JsonError } from "./json-error";

const STRICT = { fatal: true, ignoreBOM: true };
const utf8 = new TextDecoder("utf-8", STRICT);
const BLOCK_BYTES = 4096;

// Some releases of Node decode windows-1252 as Latin-1, which turns these 32 bytes into control characters.
const WINDOWS_1252_FROM_0X80 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** The canonical name of a charset label, or null when there is no decoder for it. */
export function encodingNamed(label: string): string | null {
  if (/^utf-?32(le|be)?$/i.test(label)) return /be$/i.test(label) ? "utf-32be" : "utf-32le";
  try {
    return new TextDecoder(label.replace(/^latin-1$/i, "latin1")).encoding;
  } catch {
    return null;
  }
}

/** Corrects what `TextDecoder` gave for windows-1252. Text that it got right is left as it is. */
export function mendWindows1252(text: string): string {
  return text.replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252_FROM_0X80.charAt(control.charCodeAt(0) - 0x80));
}

function invalidAt(bytes: Uint8Array, offset: number, encoding: string): JsonError {
  const byte = (bytes[offset] ?? 0).toString(16).toUpperCase().padStart(2, "0");
  const cause =
    bytes[0] === 0x1f && bytes[1] === 0x8b ? "It looks like gzip data." : "Send UTF-8, or declare the charset.";
  return new JsonError(
    "encoding",
    `The input is not valid ${encoding.toUpperCase()} at byte offset ${offset} (0x${byte}). ${cause}`,
  );
}

/** A decoder does not tell where it failed. One pass finds the block, and a second walks it byte by byte. */
function firstInvalidOffset(bytes: Uint8Array, encoding: string): number {
  function endOfLastCharacter(from: number, step: number): number {
    const decoder = new TextDecoder(encoding, STRICT);
    let end = from;
    try {
      decoder.decode(bytes.subarray(0, from), { stream: true });
      for (let at = from; at < bytes.length; at += step) {
        if (decoder.decode(bytes.subarray(at, at + step), { stream: true }) !== "") end = at + step;
      }
    } catch {
      return end;
    }
    return Math.min(end, bytes.length);
  }
  return endOfLastCharacter(Math.max(endOfLastCharacter(0, BLOCK_BYTES) - BLOCK_BYTES, 0), 1);
}

function decodeUtf32(bytes: Uint8Array, encoding: string): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const characters: string[] = [];
  for (let offset = 0; offset < bytes.length; offset += 4) {
    const code = offset + 4 <= bytes.length ? view.getUint32(offset, encoding === "utf-32le") : Infinity;
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) throw invalidAt(bytes, offset, encoding);
    characters.push(String.fromCodePoint(code));
  }
  return characters.join("");
}

/** Decodes strictly: bytes that the encoding does not allow are an error, never U+FFFD. */
export function decodeAs(bytes: Uint8Array, encoding: string): string {
  if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding);
  try {
    if (encoding === "utf-8") return utf8.decode(bytes);
    const text = new TextDecoder(encoding, STRICT).decode(bytes);
    return encoding === "windows-1252" ? mendWindows1252(text) : text;
  } catch {
    throw invalidAt(bytes, firstInvalidOffset(bytes, encoding), encoding);
  }
}
