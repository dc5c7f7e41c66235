import { API_BASE, type Operation, takesBody } from "@/lib/contracts/operation";
import { invalidField } from "@/lib/contracts/problem";
import { stringifyJson } from "@/lib/json";
import { ApiError } from "./errors";

/** Ready to be sent any number of times, whatever happens to the input afterwards. */
export interface PreparedRequest {
  method: string;
  /** From `/api` on, with the query. */
  target: string;
  body?: string;
}

function pathSegment(name: string, value: unknown): string {
  const text = String(value ?? "").trim();
  if (!/^\.{0,2}$/.test(text)) return encodeURIComponent(text.toWellFormed());
  // A URL drops such a segment, and the request would reach another route.
  throw new ApiError(invalidField(name, text ? "Must not be dots alone." : "Is required.").details, null);
}

export function prepareRequest(operation: Operation, input: object): PreparedRequest {
  const { method } = operation;
  const fields: Record<string, unknown> = { ...input };
  const path = operation.path.replace(/\{(\w+)\}/g, (_, name: string) => {
    const segment = pathSegment(name, fields[name]);
    delete fields[name];
    return segment;
  });
  if (takesBody(operation)) return { method, target: API_BASE + path, body: stringifyJson(fields) };
  const given = Object.entries(fields).filter(([, value]) => value !== undefined && value !== null);
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return { method, target: API_BASE + path + (query && `?${query}`) };
}
