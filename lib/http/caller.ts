import type { Actor } from "@/lib/auth/actor";
import { API_BASE } from "@/lib/contracts/operation";
import { Problem } from "@/lib/contracts/problem";
import type { Runtime } from "@/lib/runtime/runtime";
import type { ApiRequest } from "./messages";
import { isOwnOrigin, wrongOrigin } from "./origin";

type Caller = Pick<ApiRequest, "header" | "method"> & { path?: string };

const PUBLISH_PATH = `${API_BASE}/events`;

function keyOf(request: Caller): string | undefined {
  const bearer = /^bearer\s+(.*)$/is.exec(request.header("authorization") ?? "")?.[1];
  return (bearer ?? request.header("x-api-key"))?.trim() || undefined;
}

/** A browser names the origin of every request that could change something, and of every one that a script reads. */
function checkOrigin(request: Caller, publicUrl: string): void {
  const origin = request.header("origin");
  const onlyReads = request.method === "GET" || request.method === "HEAD";
  if (origin === undefined ? !onlyReads : !isOwnOrigin(request, origin, publicUrl)) throw wrongOrigin();
}

/** Null when the request brings no key and no live session. A key that is not valid is a 401, whatever the cookie. */
export async function callerOf({ authenticator, services }: Runtime, request: Caller): Promise<Actor | null> {
  const key = keyOf(request);
  if (key !== undefined) {
    const publishes = request.method === "POST" && request.path?.startsWith(PUBLISH_PATH) === true;
    const actor = await authenticator.actorForKey(key, { cached: publishes });
    if (actor) return actor;
    throw new Problem("unauthenticated", "This key is not valid. It may have been revoked, or have expired.");
  }
  const actor = await authenticator.actorForCookies(request.header("cookie") ?? "");
  if (actor) checkOrigin(request, services.environment.publicUrl);
  return actor;
}
