import type { Template } from "@/lib/contracts/format-template";
import { TOLERANCE_SECONDS } from "../verification-plan";
import { camelName, lines, quoted, terms, type CodeInput } from "./source";

const KEYS = {
  utf8: "$secret",
  whsec: 'base64_decode(substr($secret, strlen("whsec_")))',
  base64: "base64_decode($secret)",
  hex: "hex2bin($secret)",
};

const SECONDS = {
  unix: "(float) $timestamp",
  unix_ms: "(float) $timestamp / 1000",
  rfc3339: "(int) strtotime($timestamp)",
};

function literal(value: string): string {
  return quoted(value).replaceAll("$", "\\$");
}

function text(template: Template): string {
  return terms(template, literal, (name) => `$${camelName(name)}`).join(" . ") || '""';
}

function hmacCheck(input: CodeInput, hash: string, items: string): string[] {
  const encode = input.signature.encoding === "hex" ? "bin2hex" : "base64_encode";
  const expected = text([...input.beforeSignature, { name: "signature", path: [] }, ...input.afterSignature]);
  return [
    `    $key = ${KEYS[input.keyShape]};`,
    `    $signature = ${encode}(hash_hmac("${hash}", $signed, $key, true));`,
    `    foreach (${items} as $item) {`,
    `        if (hash_equals(${expected}, $item)) {`,
  ];
}

function ed25519Check({ signature, beforeSignature }: CodeInput, items: string): string[] {
  const decoded =
    signature.encoding === "hex"
      ? 'preg_match("/^[0-9a-f]{128}$/D", $text) ? hex2bin($text) : ""'
      : "base64_decode($text)";
  return [
    '    $key = base64_decode(substr($publicKey, strlen("whpk_")));',
    `    $message = ${signature.algorithm === "ed25519" ? "$signed" : 'hash("sha256", $signed, true)'};`,
    `    $prefix = ${text(beforeSignature)};`,
    `    foreach (${items} as $item) {`,
    '        $text = str_starts_with($item, $prefix) ? substr($item, strlen($prefix)) : "";',
    `        $given = ${decoded};`,
    "        if (strlen($given) === 64 && sodium_crypto_sign_verify_detached($given, $message, $key)) {",
  ];
}

export function phpCode(input: CodeInput): string {
  const { hash, signature, timestampPattern, checkedTimestamp } = input;
  const items = signature.separator === null ? "[$header]" : `explode(${literal(signature.separator)}, $header)`;
  return lines(
    "<?php",
    "",
    '// $body: the raw bytes, from file_get_contents("php://input"). $headers: getallheaders().',
    input.notes.map((note) => `// ${note}`),
    `function verifyWebhook(string $body, array $headers, string ${hash ? "$secret" : "$publicKey"}): bool`,
    "{",
    "    $headers = array_change_key_case($headers);",
    `    $header = $headers[${literal(input.header)}] ?? "";`,
    input.reads.map(({ name, header }) => `    $${camelName(name)} = $headers[${literal(header)}] ?? "";`),
    timestampPattern && `    $timestamp = preg_match("/${timestampPattern}/", $header, $found) ? $found[1] : "";`,
    checkedTimestamp && [
      `    if (abs(time() - ${SECONDS[checkedTimestamp]}) > ${TOLERANCE_SECONDS}) {`,
      "        return false;",
      "    }",
    ],
    "",
    `    $signed = ${text([...input.beforeBody, { name: "body", path: [] }, ...input.afterBody])};`,
    hash ? hmacCheck(input, hash, items) : ed25519Check(input, items),
    "            return true;",
    "        }",
    "    }",
    "    return false;",
    "}",
  );
}
