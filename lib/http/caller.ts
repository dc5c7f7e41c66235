import type { Actor } from "@/lib/auth/actor";
import { hasOwnPrefix } from "@/lib/crypto/tokens";
import { API_BASE } from "@/lib/contracts/operation";
import { Problem } from "@/lib/contracts/problem";
import type { Runtime } from "@/lib/runtime/runtime";
import { SVIX_API } from "@/lib/svix";
import type { ApiRequest } from "./messages";
import { isOwnOrigin, wrongOrigin } from "./origin";

type Caller = Pick<ApiRequest, "header" | "method"> & { path?: string };

const PUBLISH_PATH = new RegExp(`^(?:${API_BASE}/events(?:/batch)?|${SVIX_API}/app/[^/]+/msg)/?$`);

export function invalidKey(): Problem {
  return new Problem("unauthenticated", "This key is not valid. It may have been revoked, or have expired.");
}

/** A browser names the origin of every request that could change something, and of every one that a script reads. */
function checkOrigin(request: Caller, publicUrl: string): void {
  const origin = request.header("origin");
  const onlyReads = request.method === "GET" || request.method === "HEAD";
  if (origin === undefined ? !onlyReads : !isOwnOrigin(request, origin, publicUrl)) throw wrongOrigin();
}

/**
 * Null when the request brings no key and no live session. A key that is not valid is a 401, whatever the cookie: a
 * portal link that has ended must not act as the user who opened it. A bearer token that is not Hookline's is not a
 * key, since sign-on proxies add their own to every request.
 */
export async function callerOf({ authenticator, services }: Runtime, request: Caller): Promise<Actor | null> {
  const bearer = /^bearer\s+(.*)$/is.exec(request.header("authorization") ?? "")?.[1]?.trim();
  const cached = request.method === "POST" && PUBLISH_PATH.test(request.path ?? "");
  if (bearer) {
    const actor = await authenticator.actorForKey(bearer, { cached });
    if (actor) return actor;
    if (hasOwnPrefix(bearer)) throw invalidKey();
  }
  const key = request.header("x-api-key")?.trim();
  if (key) {
    const actor = await authenticator.actorForKey(key, { cached });
    if (actor) return actor;
    throw invalidKey();
  }
  const actor = await authenticator.actorForCookies(request.header("cookie") ?? "");
  if (actor) checkOrigin(request, services.environment.publicUrl);
  else if (bearer) throw invalidKey();
  return actor;
}
