import type { Template } from "@/lib/contracts/format-template";
import type { KeyShape } from "../signer";
import type { VerificationPlan } from "../verification-plan";

export interface CodeInput extends VerificationPlan {
  /** The HMAC's hash, or null where the format signs with Ed25519. */
  hash: string | null;
  keyShape: KeyShape;
  /** Sentences for the comment at the top. */
  notes: string[];
}

type Line = string | false | null | Line[];

/** Joins lines, leaving out those that a condition has turned off. */
export function lines(...all: Line[]): string {
  const flatten = (line: Line): string[] =>
    Array.isArray(line) ? line.flatMap(flatten) : typeof line === "string" ? [line] : [];
  return `${flatten(all).join("\n")}\n`;
}

/** A template as a list of expressions, with neighbouring literals joined. */
export function terms(
  template: Template,
  literal: (text: string) => string,
  variable: (name: string) => string,
): string[] {
  const merged: Template = [];
  for (const part of template) {
    const last = merged.at(-1);
    if (typeof part === "string" && typeof last === "string") merged[merged.length - 1] = last + part;
    else merged.push(part);
  }
  return merged.map((part) => (typeof part === "string" ? literal(part) : variable(part.name)));
}

const VARIABLES: Record<string, string> = { id: "event_id", type: "event_type", uuid: "delivery_uuid" };

/** `id` and `type` are taken in some of the languages. */
export function snakeName(reference: string): string {
  return VARIABLES[reference] ?? reference;
}

export function camelName(reference: string): string {
  return snakeName(reference).replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** A double-quoted literal, as JavaScript, Python and Go all read it. A format's text is ASCII. */
export function quoted(text: string): string {
  return JSON.stringify(text);
}
