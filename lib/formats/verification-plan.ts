import type { FormatDefinition } from "@/lib/contracts/format-definition";
import { countReferences, parseSignatureLayout } from "@/lib/contracts/format-signature";
import { failOnReport, referencesOf, type Template } from "@/lib/contracts/format-template";
import { around } from "./headers";

export const TOLERANCE_SECONDS = 300;

/** What a receiver has to do, in terms that do not depend on its language. */
export interface VerificationPlan {
  signature: FormatDefinition["signature"];
  /** The signature's header, in lower case. */
  header: string;
  /** The values to read from other headers. */
  reads: { name: string; header: string }[];
  /** Finds the timestamp in the signature's header, as its first group. Valid in every regular expression dialect. */
  timestampPattern: string | null;
  /** Null unless the timestamp is signed: an unsigned one proves nothing. */
  checkedTimestamp: FormatDefinition["timestamp_format"] | null;
  /** The signed text on each side of the body, with the webhook's id filled in. */
  beforeBody: Template;
  afterBody: Template;
  /** The text on each side of a signature in its item of the header. */
  beforeSignature: Template;
  afterSignature: Template;
}

function timestampPattern(value: Template, format: FormatDefinition["timestamp_format"]): string {
  const [before] = around(value, "timestamp");
  // A wildcard stands in for marks that dialects escape differently. The signature check makes that harmless.
  const head = before.map((part) => (typeof part === "string" ? part.replace(/[^\w=,;: -]/g, ".") : ".*")).join("");
  return `^${head}(${format === "rfc3339" ? "[0-9]{4}-[0-9T:-]{14}Z" : "[0-9]+"})`;
}

export function planVerification(definition: FormatDefinition, webhookId: string): VerificationPlan {
  const { signedText, value, signatureItem, carriers } = parseSignatureLayout(definition, failOnReport);
  const filled = signedText.map((part) => (typeof part !== "string" && part.name === "webhook_id" ? webhookId : part));
  const needed = new Set([...referencesOf(filled), ...referencesOf(signatureItem)].map(({ name }) => name));
  const [beforeBody, afterBody] = around(filled, "body");
  const [beforeSignature, afterSignature] = around(signatureItem, "signature");
  return {
    signature: definition.signature,
    header: definition.signature.header.toLowerCase(),
    reads: [...carriers].filter(([name]) => needed.has(name)).map(([name, header]) => ({ name, header })),
    timestampPattern:
      needed.has("timestamp") && !carriers.has("timestamp")
        ? timestampPattern(value, definition.timestamp_format)
        : null,
    checkedTimestamp: countReferences(signedText, "timestamp") > 0 ? definition.timestamp_format : null,
    beforeBody,
    afterBody,
    beforeSignature,
    afterSignature,
  };
}
