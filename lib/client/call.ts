import { API_BASE, type Operation, takesBody } from "@/lib/contracts/operation";
import {
  type OperationInput,
  type OperationName,
  type OperationOutput,
  operationsByName,
} from "@/lib/contracts/operations";
import { problemSchema } from "@/lib/contracts/problem";
import { parseJson, stringifyJson } from "@/lib/json";
import { ApiError, ConnectionError } from "./errors";

export interface ClientOptions {
  /** Where Hookline listens. In a browser, an empty string means the page's own origin. */
  url: string;
  /** An API key or a portal token. Without one a browser sends its cookie. */
  apiKey?: string;
}

export type Call = <Name extends OperationName>(
  name: Name,
  input: OperationInput<Name>,
  options?: { signal?: AbortSignal },
) => Promise<OperationOutput<Name>>;

function requestFor(operation: Operation, input: Record<string, unknown>): { path: string; body?: string } {
  const fields = { ...input };
  const path = operation.path.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = fields[name];
    delete fields[name];
    return encodeURIComponent(String(value));
  });
  if (takesBody(operation)) return { path, body: stringifyJson(fields) };
  const given = Object.entries(fields).filter(([, value]) => value !== undefined && value !== null);
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return { path: query ? `${path}?${query}` : path };
}

function refusalOf(response: Response, text: string): ApiError {
  const retryAfter = Number(response.headers.get("retry-after") ?? NaN);
  const isProblem = response.headers.get("content-type")?.includes("application/problem+json");
  const problem = (isProblem ? problemSchema.safeParse(JSON.parse(text)).data : undefined) ?? {
    status: response.status,
    title: response.statusText,
    detail: `The server answered ${response.status}, and not as Hookline does.`,
    code: "unexpected_answer",
  };
  return new ApiError(problem, Number.isFinite(retryAfter) ? retryAfter : null);
}

/** Calls any operation by name. Payloads come back as `RawJson`, with every digit as it was published. */
export function createCall({ url, apiKey }: ClientOptions): Call {
  const base = url.trim().replace(/\/+$/, "");
  return async (name, input, options) => {
    const operation: Operation = operationsByName[name];
    const { path, body } = requestFor(operation, input);
    const headers: Record<string, string> = {};
    if (apiKey) headers.authorization = `Bearer ${apiKey.trim()}`;
    if (body !== undefined) headers["content-type"] = "application/json";

    let response: Response;
    let text: string;
    try {
      response = await fetch(base + API_BASE + path, { method: operation.method, headers, body, ...options });
      text = await response.text();
    } catch (cause) {
      if (options?.signal?.aborted) throw cause;
      throw new ConnectionError(`Hookline could not be reached${base ? ` at ${base}` : ""}.`, { cause });
    }
    if (!response.ok) throw refusalOf(response, text);
    const output = text ? parseJson(text, { rawAt: operation.rawOutput, maxDepth: Infinity }) : undefined;
    return output as OperationOutput<typeof name>;
  };
}
