import type { Template } from "@/lib/contracts/format-template";
import { TOLERANCE_SECONDS } from "../verification-plan";
import { lines, snakeName, type CodeInput } from "./source";

const HEX_KEYS = {
  utf8: `$(printf %s "$WEBHOOK_SECRET" | to_hex)`,
  whsec: `$(printf %s "\${WEBHOOK_SECRET#whsec_}" | openssl base64 -d -A | to_hex)`,
  base64: `$(printf %s "$WEBHOOK_SECRET" | openssl base64 -d -A | to_hex)`,
  hex: "$WEBHOOK_SECRET",
};

// The shape is checked first: Bash would evaluate anything else that reaches its arithmetic.
const TIMES = {
  unix: { shape: "^[1-9][0-9]{0,11}$", seconds: "timestamp" },
  unix_ms: { shape: "^[1-9][0-9]{0,14}$", seconds: "timestamp / 1000" },
  rfc3339: { shape: "^[0-9T:-]{19}Z$", seconds: '$(date -u -d "$timestamp" +%s 2>/dev/null || echo 0)' },
};

function text(template: Template): string {
  const inside = template.map((part) =>
    typeof part === "string" ? part.replace(/["$`\\]/g, "\\$&") : `\${${snakeName(part.name)}}`,
  );
  return `"${inside.join("")}"`;
}

function hmacCheck(input: CodeInput, hash: string): string[] {
  const encode = input.signature.encoding === "hex" ? "to_hex" : "openssl base64 -A";
  return [
    "to_hex() { od -An -v -tx1 | tr -d ' \\n'; }",
    `key=${HEX_KEYS[input.keyShape]}`,
    `signature=$(signed | openssl dgst -${hash} -mac HMAC -macopt "hexkey:$key" -binary | ${encode})`,
    "[[ -n $signature ]] || exit 2",
    `expected=${text([...input.beforeSignature, { name: "signature", path: [] }, ...input.afterSignature])}`,
    "",
    "# The shell has no constant-time comparison. Comparing under a random key leaks nothing either.",
    "nonce=$(openssl rand -hex 32)",
    'blind() { printf %s "$1" | openssl dgst -sha256 -hmac "$nonce"; }',
    'matches() { [[ $(blind "$1") == "$(blind "$expected")" ]]; }',
  ];
}

function ed25519Check({ signature, beforeSignature }: CodeInput): string[] {
  const decode =
    signature.encoding === "hex"
      ? `printf %b "$(printf %s "\${1#"$prefix"}" | sed 's/../\\\\x&/g')"`
      : `printf %s "\${1#"$prefix"}" | openssl base64 -d -A`;
  return [
    "work=$(mktemp -d)",
    `trap 'rm -r "$work"' EXIT`,
    "# The fixed start turns the bare key into the DER form that OpenSSL 3 reads.",
    'printf %s "MCowBQYDK2VwAyEA${WEBHOOK_PUBLIC_KEY#whpk_}" | openssl base64 -d -A > "$work/key"',
    `signed ${signature.algorithm === "ed25519" ? "" : "| openssl dgst -sha256 -binary "}> "$work/message"`,
    `prefix=${text(beforeSignature)}`,
    "matches() {",
    '  [[ $1 == "$prefix"* ]] || return 1',
    `  ${decode} > "$work/signature"`,
    '  openssl pkeyutl -verify -pubin -keyform DER -inkey "$work/key" \\',
    '    -rawin -in "$work/message" -sigfile "$work/signature"',
    "} > /dev/null 2>&1",
  ];
}

export function opensslCode(input: CodeInput): string {
  const { hash, signature, timestampPattern, checkedTimestamp } = input;
  const variable = hash ? "WEBHOOK_SECRET" : "WEBHOOK_PUBLIC_KEY";
  const side = (template: Template): string[] => (template.length > 0 ? [`printf %s ${text(template)};`] : []);
  return lines(
    "#!/usr/bin/env bash",
    `# Usage: ${variable}=... bash verify.sh BODY_FILE HEADERS_FILE`,
    '# The files hold the raw body, and the headers as "Name: value" lines.',
    input.notes.map((note) => `# ${note}`),
    `: "\${${variable}:?}"`,
    "body_file=$1 headers_file=$2",
    "refuse() { echo invalid; exit 1; }",
    `read_header() { grep -a -i -m 1 "^$1:" "$headers_file" | cut -d : -f 2- | tr -d '\\r' | sed 's/^ *//'; }`,
    "",
    `header=$(read_header ${input.header})`,
    input.reads.map(({ name, header }) => `${snakeName(name)}=$(read_header ${header})`),
    timestampPattern && [
      `pattern='${timestampPattern}'`,
      "[[ $header =~ $pattern ]] || refuse",
      "timestamp=${BASH_REMATCH[1]}",
    ],
    checkedTimestamp && [
      `[[ $timestamp =~ ${TIMES[checkedTimestamp].shape} ]] || refuse`,
      `age=$(($(date +%s) - ${TIMES[checkedTimestamp].seconds}))`,
      `((\${age#-} <= ${TOLERANCE_SECONDS})) || refuse`,
    ],
    "",
    `signed() { ${[...side(input.beforeBody), 'cat "$body_file";', ...side(input.afterBody)].join(" ")} }`,
    hash ? hmacCheck(input, hash) : ed25519Check(input),
    "",
    signature.separator === null
      ? 'matches "$header" && echo valid && exit 0'
      : [
          `IFS='${signature.separator}' read -r -a items <<< "$header"`,
          'for item in "${items[@]}"; do',
          '  matches "$item" && echo valid && exit 0',
          "done",
        ],
    "refuse",
  );
}
