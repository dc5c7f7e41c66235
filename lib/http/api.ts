import { randomBytes } from "node:crypto";
import type { Actor } from "@/lib/auth/actor";
import { API_BASE } from "@/lib/contracts/operation";
import { Problem } from "@/lib/contracts/problem";
import type { Runtime } from "@/lib/runtime/runtime";
import { callerOf } from "./caller";
import { ENDPOINTS } from "./endpoints";
import { type ApiRequest, type ApiResponse, jsonResponse, problemResponse } from "./messages";
import { readInput } from "./read-input";
import { recordRequest } from "./request-log";
import { findRoute, methodsAt } from "./routes";

const PROCESS_TAG = randomBytes(4).toString("hex");
let requestCount = 0;

function allowedMethods(path: string): string {
  return ENDPOINTS.get(path)?.method ?? methodsAt(path).join(", ");
}

function noSuchRoute({ method, path }: ApiRequest): Problem {
  const allowed = allowedMethods(path);
  return allowed
    ? new Problem("method_not_allowed", `This route takes ${allowed}, not ${method}.`)
    : new Problem("not_found", `There is no such route. The API is below ${API_BASE}, and described at /api/docs.`);
}

/** Answers any request below `/api` that has no route handler of its own. Never rejects. */
export async function handleApi(runtime: Runtime, request: ApiRequest): Promise<ApiResponse> {
  const startedAt = performance.now();
  const requestId = `req_${PROCESS_TAG}${(++requestCount).toString(36)}`;
  const method = request.method === "HEAD" ? "GET" : request.method;
  const endpoint = ENDPOINTS.get(request.path);
  const route = endpoint ? undefined : findRoute(method, request.path);

  let actor: Actor | null = null;
  let response: ApiResponse;
  let code: string | undefined;
  try {
    if (route) {
      const { operation } = route;
      actor = await callerOf(runtime, request);
      // Before the body, so that a stranger cannot make the server hold one.
      runtime.authorise(operation, actor);
      const { status, output } = await runtime.invoke(operation, actor, await readInput(request, route));
      response = jsonResponse(status, output);
    } else if (endpoint?.method === method) {
      response = await endpoint.answer(runtime, request, requestId);
    } else {
      throw noSuchRoute(request);
    }
  } catch (error) {
    const problem = runtime.problemFor(error, requestId);
    code = problem.details.code;
    response = problemResponse(problem);
    if (response.status === 405) response.headers.allow = allowedMethods(request.path);
  }

  const record = {
    request_id: requestId,
    method: request.method,
    operation: route?.operation.name ?? endpoint?.name ?? "unknown",
    status: response.status,
    code,
    actor: actor?.id,
    duration_ms: Math.round(performance.now() - startedAt),
  };
  recordRequest(runtime, record, route?.operation);
  response.headers["x-request-id"] = requestId;
  response.headers["cache-control"] = "no-store";
  response.headers["x-content-type-options"] = "nosniff";
  return response;
}
