const TOKEN = /^[!#$%&'*+.^_`|~0-9a-z-]+$/i;

const OWNED_BY_HTTP = new Set([
  "connection",
  "content-encoding",
  "content-length",
  "content-type",
  "expect",
  "host",
  "http2-settings",
  "keep-alive",
  "te",
  "trailer",
  "transfer-encoding",
  "upgrade",
]);

/** Why HTTP rules out a custom header, or null when it can be sent. The value is a secret, and is never repeated. */
export function customHeaderProblem(name: string, value: string): string | null {
  if (name === "") return "A header needs a name.";
  const lowerCase = name.toLowerCase();
  if (!TOKEN.test(name) || lowerCase === "__proto__") {
    return `${JSON.stringify(name.slice(0, 60))} is not a valid header name. Use letters, digits and "-", without spaces or a colon.`;
  }
  if (OWNED_BY_HTTP.has(lowerCase) || lowerCase.startsWith("proxy-")) {
    return `${name} describes the request or its connection, so it cannot be a custom header.`;
  }
  if (/[\r\n]/.test(value)) return `The value of ${name} has a line break in it.`;
  if (/[^\P{Cc}\t]/u.test(value)) return `The value of ${name} has a control character in it.`;
  if (/[\u0100-\uffff]/.test(value)) {
    return `The value of ${name} has a character outside Latin-1, which a header cannot carry. Encode it, for example in base64.`;
  }
  return null;
}
