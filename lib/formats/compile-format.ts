import { randomBytes } from "node:crypto";
import type { FormatDefinition } from "@/lib/contracts/format-definition";
import { parseSignatureLayout } from "@/lib/contracts/format-signature";
import { failOnReport } from "@/lib/contracts/format-template";
import { compileEnvelope } from "./envelope";
import { compileHeaders, type HeaderInput } from "./headers";
import { toJavaScriptText } from "./javascript-text";
import type { Message } from "./message";
import { createSigner, isAsymmetric, publicKeyOf, secretFrom, type Signer } from "./signer";

const OVERLAP_SECONDS = 24 * 60 * 60;

export interface CompiledFormat {
  readonly definition: FormatDefinition;
  /** The same message always gives the same text: retries and the log rely on it. */
  body(message: Message): string;
  /** Prepares a key. Worth keeping for as long as the secret stands. */
  signer(secret: string): Signer;
  headers(input: HeaderInput): Record<string, string>;
  isSuccess(status: number): boolean;
  /** `null` is an attempt without an answer. */
  isRetryable(status: number | null): boolean;
  /** Whether this response to an automatic attempt disables the webhook. */
  disables(status: number | null): boolean;
  /** In lower case. A webhook's own headers cannot be among them. */
  readonly ownedHeaders: ReadonlySet<string>;
  readonly sendsBothSignatures: boolean;
  readonly defaultOverlapSeconds: number;
  generateSecret(): string;
  /** `whpk_…` where the format signs with Ed25519. */
  publicKey(secret: string): string | null;
}

function statusMatcher(patterns: readonly (number | string)[]): (status: number) => boolean {
  const isClass = (pattern: number | string): boolean => String(pattern).endsWith("xx");
  const exact = new Set(patterns.filter((pattern) => !isClass(pattern)).map(Number));
  const classes = new Set(patterns.filter(isClass).map((pattern) => parseInt(String(pattern), 10)));
  // RFC 9110 has a client treat a status above 599 as a server error.
  return (status) => exact.has(status) || classes.has(Math.min(Math.floor(status / 100), 5));
}

function withContentType(headers: Record<string, string>, { rawBody }: Message): Record<string, string> {
  if (rawBody?.contentType === undefined) return headers;
  const name = Object.keys(headers).find((one) => one.toLowerCase() === "content-type") ?? "Content-Type";
  return { ...headers, [name]: rawBody.contentType };
}

export function compileFormat(definition: FormatDefinition): CompiledFormat {
  const { signature } = definition;
  const envelope = compileEnvelope(definition.envelope);
  const sendsDataAlone = /^"?\{\{data\}\}"?$/.test(definition.envelope) && definition.serialization !== "javascript";
  const body: CompiledFormat["body"] =
    definition.serialization === "javascript" ? (message) => toJavaScriptText(envelope(message)) : envelope;
  const headers = compileHeaders(definition, parseSignatureLayout(definition, failOnReport));
  const isSuccess = statusMatcher(definition.success_statuses);
  const isRetried = statusMatcher(definition.retry_statuses);
  const isDisabling = statusMatcher(definition.disable_statuses);
  const headerNames = ["Content-Type", "User-Agent", signature.header, ...Object.keys(definition.headers)];
  return {
    definition,
    body: sendsDataAlone ? (message) => message.rawBody?.text ?? body(message) : body,
    signer: (secret) => createSigner(signature, secret),
    headers: sendsDataAlone ? (input) => withContentType(headers(input), input.message) : headers,
    isSuccess,
    isRetryable: (status) => status === null || (!isSuccess(status) && isRetried(status)),
    disables: (status) => status !== null && !isSuccess(status) && isDisabling(status),
    ownedHeaders: new Set(headerNames.map((name) => name.toLowerCase())),
    sendsBothSignatures: signature.separator !== null,
    defaultOverlapSeconds: signature.separator === null ? 0 : OVERLAP_SECONDS,
    generateSecret: () => secretFrom(signature, randomBytes(32)),
    publicKey: (secret) => (isAsymmetric(signature) ? publicKeyOf(secret) : null),
  };
}
