import { LIMITS } from "@/lib/contracts/limits";
import type { Operation } from "@/lib/contracts/operation";
import { invalidField } from "@/lib/contracts/problem";
import { isJsonError, type JsonPath, parseJson } from "@/lib/json";

// The SDK reads messages with `JSON.parse`, which rounds long numbers. So both transports take a call's arguments
// out as text first, and they pass through the SDK as `{ text }`.

/** Outside payloads, as for a REST request. */
const MAX_VALUES = 100_000;

/** In one message, and in a batch of them. */
export const ARGUMENT_PATHS: readonly JsonPath[] = [
  ["params", "arguments"],
  ["*", "params", "arguments"],
];

/** Turns a message that was parsed with `ARGUMENT_PATHS` into plain data for the SDK. */
export function withArgumentsAsText(message: unknown): unknown {
  return JSON.parse(JSON.stringify(message ?? null));
}

export function inputOf(operation: Operation, passed: Record<string, unknown> | undefined): object {
  const options = { rawAt: operation.rawInput, maxDepth: LIMITS.eventDepth, maxValues: MAX_VALUES };
  let input: unknown;
  try {
    input = parseJson(String(passed?.text ?? "{}"), options) ?? {};
  } catch (error) {
    throw isJsonError(error) ? invalidField("", error.message) : error;
  }
  if (typeof input === "object" && input !== null && !Array.isArray(input)) return input;
  throw invalidField("", "The arguments must be a JSON object.");
}
