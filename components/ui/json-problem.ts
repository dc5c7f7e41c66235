import { compactJson, isJsonError } from "@/lib/json";

/** Why a text is not JSON, or nothing when it is. */
export function jsonProblem(text: string): string | undefined {
  try {
    compactJson(text);
    return undefined;
  } catch (error) {
    if (isJsonError(error)) return error.message;
    throw error;
  }
}
