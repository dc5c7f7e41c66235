import type { Template } from "@/lib/contracts/format-template";
import { TOLERANCE_SECONDS } from "../verification-plan";
import { lines, quoted, snakeName, terms, type CodeInput } from "./source";

const KEYS = {
  utf8: "secret.encode()",
  whsec: 'base64.b64decode(secret.removeprefix("whsec_"))',
  base64: "base64.b64decode(secret)",
  hex: "bytes.fromhex(secret)",
};

const SECONDS = {
  unix: "int(timestamp)",
  unix_ms: "int(timestamp) / 1000",
  rfc3339: 'datetime.strptime(timestamp, "%Y-%m-%dT%H:%M:%S%z").timestamp()',
};

function text(template: Template): string {
  return terms(template, quoted, snakeName).join(" + ") || '""';
}

function bytes(template: Template): string[] {
  return terms(
    template,
    (literal) => `b${quoted(literal)}`,
    (name) => `${snakeName(name)}.encode(errors="replace")`,
  );
}

function hmacCheck(input: CodeInput, hash: string, items: string): string[] {
  const encoded = input.signature.encoding === "hex" ? "digest.hex()" : "base64.b64encode(digest).decode()";
  const expected = text([...input.beforeSignature, { name: "signature", path: [] }, ...input.afterSignature]);
  return [
    `    digest = hmac.digest(${KEYS[input.keyShape]}, signed, "${hash}")`,
    `    signature = ${encoded}`,
    `    expected = ${expected}`,
    "    if not (header + expected).isascii():",
    "        return False",
    `    return any(hmac.compare_digest(item, expected) for item in ${items})`,
  ];
}

function ed25519Check({ signature, beforeSignature }: CodeInput, items: string): string[] {
  const decode = signature.encoding === "hex" ? "bytes.fromhex" : "base64.b64decode";
  const message = signature.algorithm === "ed25519" ? "signed" : "hashlib.sha256(signed).digest()";
  return [
    '    key = Ed25519PublicKey.from_public_bytes(base64.b64decode(public_key.removeprefix("whpk_")))',
    `    prefix = ${text(beforeSignature)}`,
    `    for item in ${items}:`,
    "        try:",
    "            if item.startswith(prefix):",
    `                key.verify(${decode}(item.removeprefix(prefix)), ${message})`,
    "                return True",
    "        except (InvalidSignature, ValueError):",
    "            continue",
    "    return False",
  ];
}

export function pythonCode(input: CodeInput): string {
  const { hash, signature, timestampPattern, checkedTimestamp } = input;
  const items = signature.separator === null ? "[header]" : `header.split(${quoted(signature.separator)})`;
  const usesBase64 = !hash || signature.encoding === "base64" || KEYS[input.keyShape].startsWith("base64");
  return lines(
    usesBase64 && "import base64",
    signature.algorithm === "ed25519-sha256" && "import hashlib",
    hash && "import hmac",
    timestampPattern && "import re",
    checkedTimestamp && "import time",
    checkedTimestamp === "rfc3339" && "from datetime import datetime",
    !hash && [
      "",
      "from cryptography.exceptions import InvalidSignature",
      "from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey",
    ],
    "",
    "",
    "# body: the raw bytes, as from request.get_data() or request.body. headers: request.headers.",
    input.notes.map((note) => `# ${note}`),
    `def verify_webhook(body: bytes, headers, ${hash ? "secret" : "public_key"}: str) -> bool:`,
    "    headers = {name.lower(): value for name, value in headers.items()}",
    `    header = headers.get(${quoted(input.header)}, "")`,
    input.reads.map(({ name, header }) => `    ${snakeName(name)} = headers.get(${quoted(header)}, "")`),
    timestampPattern && [
      `    found = re.match("${timestampPattern}", header)`,
      '    timestamp = found[1] if found else ""',
    ],
    checkedTimestamp && [
      "    try:",
      `        if abs(time.time() - ${SECONDS[checkedTimestamp]}) > ${TOLERANCE_SECONDS}:`,
      "            return False",
      "    except (ValueError, OverflowError):",
      "        return False",
    ],
    "",
    `    signed = ${[...bytes(input.beforeBody), "body", ...bytes(input.afterBody)].join(" + ")}`,
    hash ? hmacCheck(input, hash, items) : ed25519Check(input, items),
  );
}
