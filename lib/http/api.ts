import { randomBytes } from "node:crypto";
import { API_BASE } from "@/lib/contracts/operation";
import { Problem } from "@/lib/contracts/problem";
import type { Runtime } from "@/lib/runtime/runtime";
import { callerOf } from "./caller";
import { type ApiRequest, type ApiResponse, jsonResponse, problemResponse } from "./messages";
import { MONITORING_ROUTES } from "./monitoring";
import { readInput } from "./read-input";
import { findRoute, methodsAt } from "./routes";

const PROCESS_TAG = randomBytes(4).toString("hex");
let requestCount = 0;

function noSuchRoute({ method, path }: ApiRequest): ApiResponse {
  const allowed = MONITORING_ROUTES.has(path) ? "GET" : methodsAt(path).join(", ");
  if (!allowed)
    return problemResponse(new Problem("not_found", `There is no such route. The API is below ${API_BASE}.`));
  const response = problemResponse(new Problem("method_not_allowed", `This route takes ${allowed}, not ${method}.`));
  response.headers.allow = allowed;
  return response;
}

async function answer(runtime: Runtime, request: ApiRequest): Promise<ApiResponse> {
  const method = request.method === "HEAD" ? "GET" : request.method;
  const monitor = method === "GET" && MONITORING_ROUTES.get(request.path);
  if (monitor) return monitor(runtime, request);
  const route = findRoute(method, request.path);
  if (!route) return noSuchRoute(request);

  const { operation } = route;
  const actor = operation.permission === "public" ? null : await callerOf(runtime, request);
  // Before the body, so that a stranger cannot make the server hold one.
  runtime.authorise(operation, actor);
  const { status, output } = await runtime.invoke(operation, actor, await readInput(request, route));
  return jsonResponse(status, output);
}

/** Answers any request below `/api` that has no route handler of its own. Never rejects. */
export async function handleApi(runtime: Runtime, request: ApiRequest): Promise<ApiResponse> {
  const requestId = `req_${PROCESS_TAG}${(++requestCount).toString(36)}`;
  let response: ApiResponse;
  try {
    response = await answer(runtime, request);
  } catch (error) {
    response = problemResponse(runtime.problemFor(error, requestId));
  }
  response.headers["x-request-id"] = requestId;
  response.headers["cache-control"] = "no-store";
  response.headers["x-content-type-options"] = "nosniff";
  return response;
}
