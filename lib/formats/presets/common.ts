import type { FormatInput } from "@/lib/contracts/format-definition";

type Signature = FormatInput["signature"];

export const MINUTE = 60;
export const HOUR = 3600;

export const EVENT_ENVELOPE = { event: "{{type}}", timestamp: "{{time}}", data: "{{data}}" };
export const CREATED_AT_ENVELOPE = { id: "{{id}}", type: "{{type}}", created_at: "{{time}}", data: "{{data}}" };

/** `sha256=<hex>` over the body alone. */
export function bodySignature(header: string): Signature {
  return { header, value: "sha256={{signature}}" };
}

/** `t=<timestamp>,v1=<hex>` over the timestamp and the body. */
export function timedSignature(header: string): Signature {
  return { header, value: "t={{timestamp}},v1={{signature}}", signed_text: "{{timestamp}}.{{body}}" };
}

/** The three headers of Standard Webhooks 1.0, under a prefix. */
export function standardHeaders(prefix: string): Pick<FormatInput, "headers" | "signature"> {
  return {
    headers: { [`${prefix}-id`]: "{{id}}", [`${prefix}-timestamp`]: "{{timestamp}}" },
    signature: {
      header: `${prefix}-signature`,
      value: "v1,{{signature}}",
      signed_text: "{{id}}.{{timestamp}}.{{body}}",
      encoding: "base64",
      key: "whsec",
      separator: " ",
    },
  };
}
