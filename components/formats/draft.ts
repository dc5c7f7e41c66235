import { formatDefinitionSchema, type FormatDefinition } from "@/lib/contracts/format-definition";
import { type FieldError, isProblem } from "@/lib/contracts/problem";
import { parseInput } from "@/lib/contracts/validation";
import { prettyJson } from "@/lib/json";
import { formatWaits, parseWaits } from "./waits";

type TypedAsText =
  "headers" | "retry_schedule" | "timeout_seconds" | "success_statuses" | "retry_statuses" | "max_webhooks";

/** A definition as the form holds it. Its fields have the API's names, so an error's path leads to one. */
export type Draft = Omit<FormatDefinition, TypedAsText | "signature" | "event_types"> &
  Record<TypedAsText, string> & {
    signature: Omit<FormatDefinition["signature"], "separator"> & { separator: string };
  };

export interface Reading {
  /** Null while the draft has errors. */
  definition: FormatDefinition | null;
  errors: FieldError[];
}

export function draftOf({ event_types: _catalogue, ...format }: FormatDefinition): Draft {
  const { envelope, headers, signature } = format;
  return {
    ...format,
    envelope: prettyJson(envelope.startsWith("{{") ? JSON.stringify(envelope) : envelope),
    headers: Object.entries(headers)
      .map(([name, value]) => `${name}: ${value}`)
      .join("\n"),
    signature: { ...signature, separator: signature.separator ?? "" },
    retry_schedule: formatWaits(format.retry_schedule),
    timeout_seconds: String(format.timeout_seconds),
    success_statuses: format.success_statuses.join(", "),
    retry_statuses: format.retry_statuses.join(", "),
    max_webhooks: String(format.max_webhooks ?? ""),
  };
}

function readHeaders(text: string, errors: FieldError[]): Record<string, string> {
  const headers = new Map<string, string>();
  for (const line of text.split("\n").filter((each) => each.trim() !== "")) {
    const colon = line.indexOf(":");
    const name = line.slice(0, colon).trim();
    if (colon < 0) errors.push({ path: "headers", message: `Write "${line.trim()}" as Name: value.` });
    else if (headers.has(name)) errors.push({ path: "headers", message: `${name} is set twice.` });
    else headers.set(name, line.slice(colon + 1));
  }
  return Object.fromEntries(headers);
}

function numberOrText(text: string): number | string {
  return /^\d+$/.test(text.trim()) ? Number(text) : text;
}

function readStatuses(text: string): (number | string)[] {
  return (text.toLowerCase().match(/[^\s,]+/g) ?? []).map(numberOrText);
}

/** Checks a draft with the schema that the server uses, so that errors show while one types. */
export function readDraft(draft: Draft): Reading {
  const errors: FieldError[] = [];
  const waits = parseWaits(draft.retry_schedule);
  if (!waits) errors.push({ path: "retry_schedule", message: "Write waits such as 30s, 5m, 2h, 1d." });
  const input = {
    ...draft,
    headers: readHeaders(draft.headers, errors),
    signature: { ...draft.signature, separator: draft.signature.separator || null },
    retry_schedule: waits ?? [],
    timeout_seconds: numberOrText(draft.timeout_seconds),
    success_statuses: readStatuses(draft.success_statuses),
    retry_statuses: readStatuses(draft.retry_statuses),
    max_webhooks: draft.max_webhooks.trim() === "" ? null : numberOrText(draft.max_webhooks),
  };
  try {
    const definition = parseInput(formatDefinitionSchema, input);
    return { definition: errors.length === 0 ? definition : null, errors };
  } catch (error) {
    if (!isProblem(error)) throw error;
    return { definition: null, errors: [...errors, ...(error.details.errors ?? [])] };
  }
}

/** The first error at or below a field, with the place inside the field in front. */
export function errorAt(errors: FieldError[], field: string): string | undefined {
  const found = errors.find(({ path }) => path === field || path.startsWith(`${field}.`));
  const inner = found?.path.slice(field.length + 1);
  return inner && !/^\d+$/.test(inner) ? `${inner}: ${found?.message}` : found?.message;
}
