import NextAuth from "next-auth";
import type { NextRequest } from "next/server";
import { Problem } from "@/lib/contracts/problem";
import { currentRuntime } from "@/lib/runtime/current";
import type { Runtime } from "@/lib/runtime/runtime";
import { type ApiRequest, problemResponse } from "../messages";
import { addressedOrigin, isOwnOrigin, wrongOrigin } from "../origin";
import { signInConfig } from "./config";

type Headed = Pick<ApiRequest, "header">;

const ROUTES =
  /^\/api\/auth\/(?:csrf|providers|session|signout|error|signin(?:\/oidc)?|callback\/(?:credentials|oidc))$/;
const LARGEST_FORM = 16 * 1024;

// Left by another app in the same shell, these would send next-auth to that app's address.
delete process.env.AUTH_URL;
delete process.env.NEXTAUTH_URL;

/** The origin in the browser's address bar, which decides the cookie's flags and where redirects lead. */
function browserOrigin({ config, services }: Runtime, request: Headed): string {
  const { publicUrl } = services.environment;
  const page = URL.parse(request.header("origin") ?? request.header("referer") ?? "");
  if (page && /^https?:$/.test(page.protocol) && isOwnOrigin(request, page.origin, publicUrl)) return page.origin;
  return config.publicUrl ?? addressedOrigin(request) ?? publicUrl;
}

function refuse(problem: Problem): Response {
  const { body, ...init } = problemResponse(problem);
  return new Response(body, init);
}

/** Null when it is too long. Next-auth would read a body of any size, from anybody. */
async function readForm(request: Request): Promise<string | null> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const reader = request.body?.getReader();
  for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) {
    if ((size += part.value.length) > LARGEST_FORM) return null;
    chunks.push(part.value);
  }
  return Buffer.concat(chunks).toString();
}

/** Answers `/api/auth/*` with next-auth. */
export async function handleSignIn(request: Request): Promise<Response> {
  const runtime = await currentRuntime();
  const { method, headers } = request;
  const { pathname, search } = new URL(request.url);
  if (!ROUTES.test(pathname)) return refuse(new Problem("not_found", "There is no such route."));

  const headed: Headed = { header: (name) => headers.get(name) ?? undefined };
  const from = headed.header("origin");
  if (from && !isOwnOrigin(headed, from, runtime.services.environment.publicUrl)) return refuse(wrongOrigin());
  const body = method === "POST" ? await readForm(request) : undefined;
  if (body === null) return refuse(new Problem("too_large", "The body is over the limit of 16 KiB for a sign-in."));

  const origin = browserOrigin(runtime, headed);
  // A plain Request, because a NextRequest rewrites 127.0.0.1 to localhost, where the cookie is not.
  const asSent = new Request(origin + pathname + search, { method, headers, body }) as NextRequest;
  return NextAuth(signInConfig(runtime, origin)).handlers[method === "POST" ? "POST" : "GET"](asSent);
}
