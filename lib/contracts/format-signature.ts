import {
  ATTEMPT_REFERENCES,
  MESSAGE_REFERENCE_NAMES,
  parseTemplate,
  referencesOf,
  soleReference,
  type Template,
} from "./format-template";

const HEADER_REFERENCES = [...MESSAGE_REFERENCE_NAMES, ...Object.keys(ATTEMPT_REFERENCES)];
const SIGNED_REFERENCES = ["body", "timestamp", "id", "type", "uuid", "delivery_id", "webhook_id", "attempt"];
const VALUE_REFERENCES = ["signature", "timestamp"];

const TRANSPORT_HEADERS = new Set([
  "connection",
  "content-encoding",
  "content-length",
  "expect",
  "host",
  "keep-alive",
  "proxy-authorization",
  "proxy-connection",
  "te",
  "trailer",
  "transfer-encoding",
  "upgrade",
]);

/** A format's headers and signature, parsed. The signer, the verifier and the generated code all work from it. */
export interface SignatureLayout {
  headers: [name: string, value: Template][];
  signedText: Template;
  /** The signature header's whole value. */
  value: Template;
  /** The value cut at the separator, or in one piece without one. */
  items: Template[];
  /** The item that holds the signature. */
  signatureItem: Template;
  /** For each signed reference, the lower-case header that holds it and nothing else. */
  carriers: Map<string, string>;
}

/** The fields of a format that its layout is parsed from. */
interface Source {
  headers: Record<string, string>;
  signature: { header: string; value: string; signed_text: string; algorithm: string; separator: string | null };
}

type ReportAt = (message: string, path: string[]) => void;

export function countReferences(template: Template, name: string): number {
  return referencesOf(template).filter((reference) => reference.name === name).length;
}

function checkHeaderNames({ headers, signature }: Source, report: ReportAt): void {
  const seen = new Set<string>();
  const check = (name: string, path: string[]): void => {
    const lower = name.toLowerCase();
    if (TRANSPORT_HEADERS.has(lower)) report(`${name} belongs to HTTP and cannot be set.`, path);
    if (seen.has(lower)) report(`${name} is set twice.`, path);
    seen.add(lower);
  };
  for (const name of Object.keys(headers)) check(name, ["headers", name]);
  seen.add("content-type").add("user-agent");
  check(signature.header, ["signature", "header"]);
}

function checkValue({ signature }: Source, { value, signatureItem }: SignatureLayout, report: ReportAt): void {
  const path = ["signature", "value"];
  if (countReferences(value, "signature") !== 1) return report("The value must hold {{signature}} once.", path);
  if (countReferences(value, "timestamp") > 1) report("The value can hold {{timestamp}} once at most.", path);
  const touchesTimestamp = (part: Template[number] | undefined, edge: RegExp): boolean =>
    part !== undefined && (typeof part !== "string" || edge.test(part));
  const at = value.findIndex((part) => typeof part !== "string" && part.name === "timestamp");
  if (at >= 0 && (touchesTimestamp(value[at - 1], /[\d+/]$/) || touchesTimestamp(value[at + 1], /^[\dA-Za-z+/=]/))) {
    report("Set {{timestamp}} apart with a mark such as a comma, so that a receiver can find its ends.", path);
  }
  if (signature.algorithm.startsWith("ed25519")) {
    const last = signatureItem.at(-1);
    if (typeof last === "string" || last?.name !== "signature") {
      report("An Ed25519 signature must end the value, or be followed by the separator.", path);
    }
  }
}

function checkSignedText({ signedText, value, carriers }: SignatureLayout, report: ReportAt): void {
  const path = ["signature", "signed_text"];
  if (countReferences(signedText, "body") !== 1) report("The signed text must hold {{body}} once.", path);
  for (const { name } of referencesOf(signedText)) {
    // A receiver knows its own webhook's id. All else it must be able to read from the request.
    const known = name === "body" || name === "webhook_id" || carriers.has(name) || countReferences(value, name) > 0;
    if (!known && SIGNED_REFERENCES.includes(name)) {
      report(`{{${name}}} is signed but not sent. Add a header whose whole value is {{${name}}}.`, path);
    }
  }
}

export function parseSignatureLayout(source: Source, report: ReportAt): SignatureLayout {
  const { signature } = source;
  const parse = (text: string, allowed: string[], ...path: string[]): Template =>
    parseTemplate(text, allowed, (message) => report(message, path));

  const headers = Object.entries(source.headers).map(([name, text]): [string, Template] => [
    name,
    parse(text, HEADER_REFERENCES, "headers", name),
  ]);
  const carriers = new Map<string, string>();
  for (const [name, template] of headers) {
    const reference = soleReference(template);
    if (reference && !carriers.has(reference.name)) carriers.set(reference.name, name.toLowerCase());
  }
  const value = parse(signature.value, VALUE_REFERENCES, "signature", "value");
  const unspaced = value.map((part) => (typeof part === "string" ? part : `{{${part.name}}}`)).join("");
  const items = (signature.separator === null ? [unspaced] : unspaced.split(signature.separator)).map((item) =>
    parseTemplate(item, VALUE_REFERENCES, () => undefined),
  );
  const layout: SignatureLayout = {
    headers,
    signedText: parse(signature.signed_text, SIGNED_REFERENCES, "signature", "signed_text"),
    value,
    items,
    signatureItem: items.find((item) => countReferences(item, "signature") > 0) ?? [],
    carriers,
  };
  checkHeaderNames(source, report);
  checkValue(source, layout, report);
  checkSignedText(layout, report);
  return layout;
}
