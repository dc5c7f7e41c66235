import { API_BASE } from "@/lib/contracts/operation";
import type { JsonPath } from "@/lib/json";
import { outputOf } from "./answer";
import { ConnectionError } from "./errors";
import type { PreparedRequest } from "./request";

export interface ClientOptions {
  /** Where Hookline listens. In a browser, an empty string means the page's own origin. */
  url: string;
  /** An API key or a portal token. Without one a browser sends its cookie. */
  apiKey?: string;
}

export interface SendOptions {
  signal?: AbortSignal;
  timeoutMs?: number;
  rawAt?: readonly JsonPath[];
}

export type Send = (request: PreparedRequest, options: SendOptions) => Promise<unknown>;

/** Node's fetch says "fetch failed", and keeps the reason one level down. */
export function reasonOf(error: unknown): string {
  const { name, cause } = error as { name?: string; cause?: { code?: string; message?: string } };
  const reason = name === "TimeoutError" ? "no response in time" : (cause?.code ?? cause?.message);
  return reason ? ` (${reason})` : "";
}

export function connect({ url, apiKey }: ClientOptions): Send {
  const address = url.trim().replace(/\/+$/, "");
  const base = address.endsWith(API_BASE) ? address.slice(0, -API_BASE.length) : address;
  // Checked here because fetch would repeat a password or a key in its own error.
  if (base && !/^https?:\/\/[^\s/@?#]+(?:\/[^\s?#]*)?$/i.test(base)) {
    throw new TypeError("Hookline's address must look like https://hooks.example.com or http://127.0.0.1:3000.");
  }
  const key = apiKey?.trim();
  if (key && !/^[!-~]+$/.test(key)) throw new TypeError("The API key holds a space or a character that no key has.");

  return async ({ method, target, body }, { signal, timeoutMs, rawAt }) => {
    const headers: Record<string, string> = {};
    // In front of the dashboard's own pages, a sign-on proxy may need or replace the Authorization header.
    if (key && base) headers.authorization = `Bearer ${key}`;
    else if (key) headers["x-api-key"] = key;
    if (body !== undefined) headers["content-type"] = "application/json";

    signal?.throwIfAborted();
    const attempt = new AbortController();
    const abort = (): void => attempt.abort(signal?.reason);
    signal?.addEventListener("abort", abort);
    const timer = timeoutMs && setTimeout(() => attempt.abort(new DOMException("", "TimeoutError")), timeoutMs);

    let response: Response;
    let text: string;
    try {
      // A redirect would turn a POST into a GET, whose success would pass for the POST's.
      response = await fetch(base + target, { method, headers, body, redirect: "manual", signal: attempt.signal });
      text = await response.text();
    } catch (cause) {
      if (signal?.aborted) throw cause;
      const place = base ? ` at ${base}` : "";
      throw new ConnectionError(`Hookline could not be reached${place}${reasonOf(cause)}.`, { cause });
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    }
    return outputOf(response, text, rawAt);
  };
}
