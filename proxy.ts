import { randomBytes } from "node:crypto";
import { type NextRequest, NextResponse } from "next/server";
import { API_BASE } from "@/lib/contracts/operation";
import { Problem } from "@/lib/contracts/problem";
import { problemResponse } from "@/lib/http/messages";
import {
  cannotBePage,
  contentSecurityPolicy,
  isFromApiClient,
  isPortalPath,
  needsNoSession,
} from "@/lib/http/page-policy";
import { currentRuntime } from "@/lib/runtime/current";

// Not the APIs: Next would cut long bodies on their way through here.
export const config = { matcher: ["/((?!api/|svix(?:/|$)|_next/|icon\\.svg$).*)"] };

/** A client that follows a redirect to the sign-in page gets a 200, and would take its request for a success. */
function pointToApi(): NextResponse {
  const detail = `There is no such route. The API is below ${API_BASE}, and described at /api/docs.`;
  const { body, ...init } = problemResponse(new Problem("not_found", detail));
  return new NextResponse(body, init);
}

/** Gives every page its security headers. The redirect is a courtesy: what guards the data is the API. */
export async function proxy(request: NextRequest): Promise<NextResponse> {
  const { authenticator, services } = await currentRuntime();
  const { pathname, search } = request.nextUrl;
  if (cannotBePage(request.method, pathname)) return pointToApi();

  if (!needsNoSession(pathname)) {
    // While the database is away, the dashboard is the one to say so.
    const signedIn = await authenticator.actorForCookies(request.headers.get("cookie") ?? "").catch(() => true);
    if (!signedIn && isFromApiClient(request.headers)) return pointToApi();
    const query = pathname + search === "/" ? "" : `?${new URLSearchParams({ next: pathname + search }).toString()}`;
    if (!signedIn) return NextResponse.redirect(new URL(`/login${query}`, request.url));
  }

  const framedBy = isPortalPath(pathname) ? services.registry.settings.portal_origins : [];
  const nonce = randomBytes(18).toString("base64");
  const policy = contentSecurityPolicy({ nonce, framedBy, development: process.env.NODE_ENV === "development" });
  // Next takes the nonce for its own scripts from the request's copy.
  const headers = new Headers(request.headers);
  headers.set("content-security-policy", policy);

  const response = NextResponse.next({ request: { headers } });
  response.headers.set("content-security-policy", policy);
  response.headers.set("referrer-policy", "same-origin");
  response.headers.set("x-content-type-options", "nosniff");
  if (framedBy.length === 0) response.headers.set("x-frame-options", "DENY");
  return response;
}
