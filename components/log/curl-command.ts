// A terminal acts on these when they are pasted, quoted or not, or draws the text around them out of order.
const UNPASTEABLE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/u;
const ESCAPED_FOR_PRINTF = new RegExp(String.raw`\\|${UNPASTEABLE.source}`, "gu");

function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

function octalEscapes(character: string): string {
  return Array.from(new TextEncoder().encode(character), (byte) => `\\0${byte.toString(8).padStart(3, "0")}`).join("");
}

/** A POSIX shell command that writes exactly this text. `printf` is built in, so no argument limit applies. */
function printCommand(text: string): string {
  if (!UNPASTEABLE.test(text)) return `printf '%s' ${singleQuoted(text)}`;
  return `printf '%b' ${singleQuoted(text.replace(ESCAPED_FOR_PRINTF, octalEscapes))}`;
}

/** Text as one shell argument. It must hold no NUL and not end in a line feed. */
function shellWord(text: string): string {
  return UNPASTEABLE.test(text) ? `"$(${printCommand(text)})"` : singleQuoted(text);
}

/** Linux refuses one argument of more than 128 KiB, and a character takes up to three bytes. */
const LONGEST_ARGUMENT = 40_000;

interface PostRequest {
  url: string;
  headers: Record<string, string>;
  body: string;
}

const SET_BY_CURL = new Set(["host", "content-length", "connection", "transfer-encoding"]);

/** A curl command that sends this request, with the body's exact bytes. */
export function curlCommand({ url, headers, body }: PostRequest): string {
  // curl reads a body that starts with @ as a file name.
  const piped = body.length > LONGEST_ARGUMENT || body.startsWith("@") || UNPASTEABLE.test(body);
  return [
    ...(piped ? [`${printCommand(body)} |`] : []),
    `curl ${/[[\]{}]/.test(url) ? "--globoff " : ""}${shellWord(url)}`,
    ...Object.entries(headers)
      .filter(([name]) => !SET_BY_CURL.has(name.toLowerCase()))
      // With a colon and no value, curl would leave the header out.
      .map(([name, value]) => `-H ${shellWord(value ? `${name}: ${value}` : `${name};`)}`),
    `--data-binary ${piped ? "@-" : singleQuoted(body)}`,
  ].join(" \\\n  ");
}
