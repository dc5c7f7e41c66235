import { JsonError } from "./json-error";

const STRICT = { fatal: true, ignoreBOM: true };
const utf8 = new TextDecoder("utf-8", STRICT);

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

/** A decoder does not tell where it failed, so this searches for the longest prefix that it accepts. */
function firstInvalidOffset(bytes: Uint8Array, encoding: string): number {
  function accepts(length: number, stream: boolean): boolean {
    try {
      new TextDecoder(encoding, STRICT).decode(bytes.subarray(0, length), { stream });
      return true;
    } catch {
      return false;
    }
  }
  let good = 0;
  for (let bad = bytes.length + 1; bad - good > 1;) {
    const middle = (good + bad) >>> 1;
    if (accepts(middle, true)) good = middle;
    else bad = middle;
  }
  // The prefix may end inside the broken character.
  while (good > 0 && !accepts(good, false)) good -= 1;
  return good;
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
