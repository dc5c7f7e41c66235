import type { Template } from "@/lib/contracts/format-template";
import { TOLERANCE_SECONDS } from "../verification-plan";
import { camelName, lines, quoted, terms, type CodeInput } from "./source";

const CODECS = { hex: "hex", base64: "base64.StdEncoding" };

const DECODED_KEYS = {
  whsec: 'base64.StdEncoding.DecodeString(strings.TrimPrefix(secret, "whsec_"))',
  base64: "base64.StdEncoding.DecodeString(secret)",
  hex: "hex.DecodeString(secret)",
};

const TIMES = {
  unix: ["strconv.ParseInt(timestamp, 10, 64)", "time.Unix(sent, 0)"],
  unix_ms: ["strconv.ParseInt(timestamp, 10, 64)", "time.UnixMilli(sent)"],
  rfc3339: ["time.Parse(time.RFC3339, timestamp)", "sent"],
};

const PACKAGES = [
  ...["ed25519", "hmac", "sha1", "sha256", "sha512"].map((name) => `crypto/${name}`),
  ...["encoding/base64", "encoding/hex", "net/http", "regexp", "strconv", "strings", "time"],
];

function text(template: Template): string {
  return terms(template, quoted, camelName).join(" + ") || '""';
}

function refuseIf(condition: string): string[] {
  return [`\tif ${condition} {`, "\t\treturn false", "\t}"];
}

function hmacCheck(input: CodeInput, hash: string, items: string): string[] {
  const { keyShape } = input;
  return [
    ...(keyShape === "utf8"
      ? ["\tkey := []byte(secret)"]
      : [`\tkey, err := ${DECODED_KEYS[keyShape]}`, ...refuseIf("err != nil")]),
    `\tmac := hmac.New(${hash}.New, key)`,
    "\tmac.Write(signed)",
    `\tsignature := ${CODECS[input.signature.encoding]}.EncodeToString(mac.Sum(nil))`,
    `\texpected := ${text([...input.beforeSignature, { name: "signature", path: [] }, ...input.afterSignature])}`,
    `\tfor _, item := range ${items} {`,
    "\t\tif hmac.Equal([]byte(item), []byte(expected)) {",
  ];
}

function ed25519Check({ signature, beforeSignature }: CodeInput, items: string): string[] {
  const isHashed = signature.algorithm === "ed25519-sha256";
  return [
    '\tkey, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(publicKey, "whpk_"))',
    ...refuseIf("err != nil || len(key) != ed25519.PublicKeySize"),
    ...(isHashed ? ["\tdigest := sha256.Sum256(signed)"] : []),
    `\tprefix := ${text(beforeSignature)}`,
    `\tfor _, item := range ${items} {`,
    `\t\tgiven, err := ${CODECS[signature.encoding]}.DecodeString(strings.TrimPrefix(item, prefix))`,
    `\t\tif err == nil && strings.HasPrefix(item, prefix) && ed25519.Verify(key, ${isHashed ? "digest[:]" : "signed"}, given) {`,
  ];
}

export function goCode(input: CodeInput): string {
  const { hash, signature, timestampPattern, checkedTimestamp } = input;
  const items =
    signature.separator === null ? "[]string{header}" : `strings.Split(header, ${quoted(signature.separator)})`;
  const signed = text([...input.beforeBody, { name: "string(body)", path: [] }, ...input.afterBody]);
  const declaration = lines(
    `func VerifyWebhook(body []byte, headers http.Header, ${hash ? "secret" : "publicKey"} string) bool {`,
    `\theader := headers.Get(${quoted(input.header)})`,
    input.reads.map(({ name, header }) => `\t${camelName(name)} := headers.Get(${quoted(header)})`),
    timestampPattern && [
      `\tfound := regexp.MustCompile("${timestampPattern}").FindStringSubmatch(header)`,
      refuseIf("found == nil"),
      "\ttimestamp := found[1]",
    ],
    checkedTimestamp && [
      `\tsent, err := ${TIMES[checkedTimestamp][0]}`,
      refuseIf(`err != nil || time.Since(${TIMES[checkedTimestamp][1]}).Abs() > ${TOLERANCE_SECONDS}*time.Second`),
    ],
    "",
    `\tsigned := ${signed === "string(body)" ? "body" : `[]byte(${signed})`}`,
    hash ? hmacCheck(input, hash, items) : ed25519Check(input, items),
    "\t\t\treturn true",
    "\t\t}",
    "\t}",
    "\treturn false",
    "}",
  );
  // Go refuses an unused import, so the list follows from the code outside its strings.
  const code = declaration.replace(/"(?:[^"\\]|\\.)*"/g, "");
  const imports = PACKAGES.filter((path) => new RegExp(`\\b${path.split("/").at(-1)}\\.`).test(code));
  return lines(
    "package webhook",
    "",
    "import (",
    imports.map((path) => `\t"${path}"`),
    ")",
    "",
    "// VerifyWebhook takes the raw bytes, as from io.ReadAll(request.Body), and request.Header.",
    input.notes.map((note) => `// ${note}`),
    declaration.trimEnd(),
  );
}
