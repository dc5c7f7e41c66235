import { createHash } from "node:crypto";
import { openApiDocument } from "@/lib/contracts/openapi";
import type { Runtime } from "@/lib/runtime/runtime";
import type { ApiResponse } from "../messages";
import { referencePage } from "./page";
import { STYLE } from "./style";

/** The page has no script, and one style sheet. */
const POLICY = [
  "default-src 'none'",
  `style-src 'sha256-${createHash("sha256").update(STYLE).digest("base64")}'`,
  "img-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join("; ");

// Anyone may ask for these, so they are made once.
const rendered = new WeakMap<Runtime, { json: string; html: string }>();

function textsOf(runtime: Runtime): { json: string; html: string } {
  let texts = rendered.get(runtime);
  if (!texts) {
    const document = openApiDocument(runtime.services.environment.publicUrl);
    rendered.set(runtime, (texts = { json: JSON.stringify(document), html: referencePage(document) }));
  }
  return texts;
}

export function answerOpenApi(runtime: Runtime): ApiResponse {
  const headers = { "content-type": "application/json", "access-control-allow-origin": "*" };
  return { status: 200, headers, body: textsOf(runtime).json };
}

export function answerReference(runtime: Runtime): ApiResponse {
  const headers = { "content-type": "text/html; charset=utf-8", "content-security-policy": POLICY };
  return { status: 200, headers, body: textsOf(runtime).html };
}
