import type { Actor } from "@/lib/auth/actor";
import { Problem } from "@/lib/contracts/problem";
import type { Runtime } from "@/lib/runtime/runtime";
import type { ApiRequest } from "./messages";

function keyOf(request: Pick<ApiRequest, "header">): string | undefined {
  const bearer = /^bearer\s+(.*)$/is.exec(request.header("authorization") ?? "")?.[1];
  return (bearer ?? request.header("x-api-key"))?.trim() || undefined;
}

/** Null when the request brings no credentials. Credentials that are not valid are a 401. */
export async function callerOf(
  runtime: Runtime,
  request: Pick<ApiRequest, "header" | "method">,
): Promise<Actor | null> {
  const key = keyOf(request);
  if (key === undefined) return null;
  const actor = await runtime.authenticator.actorFor({ kind: "key", key });
  if (!actor) throw new Problem("unauthenticated", "This key is not valid. It may have been revoked, or have expired.");
  return actor;
}
