import type { Template } from "@/lib/contracts/format-template";
import { TOLERANCE_SECONDS } from "../verification-plan";
import { camelName, lines, quoted, terms, type CodeInput } from "./source";

const KEYS = {
  utf8: "secret",
  whsec: 'Buffer.from(secret.slice("whsec_".length), "base64")',
  base64: 'Buffer.from(secret, "base64")',
  hex: 'Buffer.from(secret, "hex")',
};

const SECONDS = {
  unix: "Number(timestamp)",
  unix_ms: "Number(timestamp) / 1000",
  rfc3339: "Date.parse(timestamp) / 1000",
};

function text(template: Template): string {
  return terms(template, quoted, camelName).join(" + ") || '""';
}

function hmacCheck(input: CodeInput, hash: string, items: string): string[] {
  const expected = text([...input.beforeSignature, { name: "signature", path: [] }, ...input.afterSignature]);
  return [
    `  const key = ${KEYS[input.keyShape]};`,
    `  const signature = crypto.createHmac("${hash}", key).update(signed).digest("${input.signature.encoding}");`,
    `  const expected = Buffer.from(${expected});`,
    `  return ${items}.some((item) => {`,
    "    const given = Buffer.from(item);",
    "    return given.length === expected.length && crypto.timingSafeEqual(given, expected);",
    "  });",
  ];
}

function ed25519Check({ signature, beforeSignature }: CodeInput, items: string): string[] {
  const message = signature.algorithm === "ed25519" ? "signed" : 'crypto.createHash("sha256").update(signed).digest()';
  return [
    '  const x = Buffer.from(publicKey.slice("whpk_".length), "base64").toString("base64url");',
    '  const key = crypto.createPublicKey({ format: "jwk", key: { kty: "OKP", crv: "Ed25519", x } });',
    `  const message = ${message};`,
    `  const prefix = ${text(beforeSignature)};`,
    `  return ${items}.some((item) => {`,
    `    const given = Buffer.from(item.slice(prefix.length), "${signature.encoding}");`,
    "    return item.startsWith(prefix) && given.length === 64 && crypto.verify(null, message, key, given);",
    "  });",
  ];
}

export function nodeCode(input: CodeInput): string {
  const { hash, signature, timestampPattern, checkedTimestamp } = input;
  const side = (template: Template): string[] => (template.length > 0 ? [`Buffer.from(${text(template)})`] : []);
  const signed = [...side(input.beforeBody), "Buffer.from(body)", ...side(input.afterBody)];
  const items = signature.separator === null ? "[header]" : `header.split(${quoted(signature.separator)})`;
  return lines(
    'import crypto from "node:crypto";',
    "",
    '// body: the raw bytes, as from express.raw({ type: "application/json" }). headers: request.headers.',
    input.notes.map((note) => `// ${note}`),
    `export function verifyWebhook(body, headers, ${hash ? "secret" : "publicKey"}) {`,
    `  const header = headers[${quoted(input.header)}] ?? "";`,
    input.reads.map(({ name, header }) => `  const ${camelName(name)} = headers[${quoted(header)}] ?? "";`),
    timestampPattern && `  const timestamp = /${timestampPattern}/.exec(header)?.[1] ?? "";`,
    checkedTimestamp && [
      `  const isFresh = Math.abs(Date.now() / 1000 - ${SECONDS[checkedTimestamp]}) <= ${TOLERANCE_SECONDS};`,
      "  if (!isFresh) return false;",
    ],
    "",
    `  const signed = ${signed.length > 1 ? `Buffer.concat([${signed.join(", ")}])` : signed.join("")};`,
    hash ? hmacCheck(input, hash, items) : ed25519Check(input, items),
    "}",
  );
}
