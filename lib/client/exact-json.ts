import { compactJson, type RawJson, rawJson } from "@/lib/json";

/** Marks JSON text to be sent as it is written, for numbers that JavaScript would round. Throws if it is not JSON. */
export function exactJson(text: string): RawJson {
  return rawJson(compactJson(text));
}
