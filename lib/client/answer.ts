import { problemSchema } from "@/lib/contracts/problem";
import { isJsonError, type JsonPath, parseJson } from "@/lib/json";
import { ApiError } from "./errors";

const NOT_JSON = Symbol("not JSON");

function parse(text: string, rawAt?: readonly JsonPath[]): unknown {
  try {
    return parseJson(text, { rawAt, maxDepth: Infinity });
  } catch (error) {
    if (isJsonError(error)) return NOT_JSON;
    throw error;
  }
}

/** Hookline gives seconds; a proxy in front of it may give a date. */
export function retryAfterSeconds(headers: Headers): number | null {
  const value = headers.get("retry-after")?.trim() ?? "";
  if (/^\d+$/.test(value)) return Number(value);
  const time = value.endsWith("GMT") ? Date.parse(value) : NaN;
  return Number.isNaN(time) ? null : Math.max(0, Math.ceil((time - Date.now()) / 1000));
}

function refusalOf({ status, statusText, headers }: Response, text: string): ApiError {
  const location = headers.get("location");
  const problem = problemSchema.safeParse(parse(text)).data ?? {
    status,
    title: statusText,
    detail: location
      ? `The server redirects to ${location}. Use Hookline's own address.`
      : `The server answered ${status}, and not as Hookline does.`,
    code: "unexpected_answer",
  };
  return new ApiError(problem, retryAfterSeconds(headers), headers.get("x-request-id"));
}

/** The operation's output, with `RawJson` at `rawAt`. Anything but a success is thrown as an `ApiError`. */
export function outputOf(response: Response, text: string, rawAt?: readonly JsonPath[]): unknown {
  if (response.status === 204) return undefined;
  const output = response.ok ? parse(text, rawAt) : NOT_JSON;
  if (output === NOT_JSON) throw refusalOf(response, text);
  return output;
}
