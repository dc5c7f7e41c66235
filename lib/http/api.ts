import { randomBytes } from "node:crypto";
import type { Actor } from "@/lib/auth/actor";
import { API_BASE, takesBody } from "@/lib/contracts/operation";
import { Problem } from "@/lib/contracts/problem";
import { Ticket } from "@/lib/operations/admission";
import type { Runtime } from "@/lib/runtime/runtime";
import { isSvixPath, svixMethodsAt } from "@/lib/svix";
import { ENDPOINTS } from "./endpoints";
import { identify } from "./identify";
import { type ApiRequest, type ApiResponse, outputResponse, problemResponse } from "./messages";
import { receiveBody, SMALL_EVENT_BYTES } from "./read-body";
import { readInput } from "./read-input";
import { recordRequest } from "./request-log";
import { findRoute, methodsAt } from "./routes";
import { answerSvix, svixProblemResponse, type SvixProgress } from "./svix";

const PROCESS_TAG = randomBytes(4).toString("hex");
let requestCount = 0;

function allowedMethods(path: string): string {
  if (isSvixPath(path)) return svixMethodsAt(path).join(", ");
  return ENDPOINTS.get(path)?.method ?? methodsAt(path).join(", ");
}

function noSuchRoute({ method, path }: ApiRequest): Problem {
  const allowed = allowedMethods(path);
  return allowed
    ? new Problem("method_not_allowed", `This route takes ${allowed}, not ${method}.`)
    : new Problem("not_found", `There is no such route. The API is below ${API_BASE}, and described at /api/docs.`);
}

/** A failure after the status has been sent cannot become a problem's response, but belongs in the log. */
async function* reportingFailure(
  runtime: Runtime,
  pieces: AsyncIterable<string>,
  requestId: string,
): AsyncGenerator<string> {
  try {
    yield* pieces;
  } catch (error) {
    throw runtime.problemFor(error, requestId);
  }
}

/**
 * Answers any request below `/api` or `/svix` that has no route handler of its own. Never rejects. Whoever sends a response that
 * has `pieces` ends its ticket afterwards.
 */
export async function handleApi(runtime: Runtime, request: ApiRequest): Promise<ApiResponse & { ticket: Ticket }> {
  const startedAt = performance.now();
  const requestId = `req_${PROCESS_TAG}${(++requestCount).toString(36)}`;
  const method = request.method === "HEAD" ? "GET" : request.method;
  const endpoint = ENDPOINTS.get(request.path);
  const svix: SvixProgress | undefined = isSvixPath(request.path) ? {} : undefined;
  const route = endpoint || svix ? undefined : findRoute(method, request.path);

  const ticket = new Ticket(runtime.admission, request.signal);
  let actor: Actor | null = null;
  let response: ApiResponse;
  let code: string | undefined;
  try {
    if (route) {
      const { operation } = route;
      // Before the body, so that a stranger cannot make the server hold one.
      actor = await identify(runtime, request, operation, ticket);
      const body = takesBody(operation) ? await receiveBody(request, operation, ticket) : undefined;
      const isSmallEvent = operation.name === "events_publish" && (body?.length ?? 0) <= SMALL_EVENT_BYTES;
      await (isSmallEvent ? ticket.enterWithoutTurn() : ticket.enter(operation));
      const input = await runtime.services.turns.inSlices(ticket.owner, readInput(request, route, body));
      const { status, output } = await runtime.invoke(operation, actor, input, ticket);
      response = outputResponse(status, output, ticket);
    } else if (svix) {
      response = await answerSvix(runtime, request, ticket, svix);
    } else if (endpoint?.method === method) {
      response = await endpoint.answer(runtime, request, requestId, ticket);
    } else {
      throw noSuchRoute(request);
    }
  } catch (error) {
    const problem = runtime.problemFor(error, requestId);
    code = problem.details.code;
    response = svix ? svixProblemResponse(problem, svix) : problemResponse(problem);
    if (response.status === 405) response.headers.allow = allowedMethods(request.path);
    ticket.end();
    // A client that ignores refusals sends its next request as soon as it has this one's response.
    await ticket.nextTurn();
  }
  ticket.stopCounting();
  if (response.pieces) response.pieces = reportingFailure(runtime, response.pieces, requestId);
  else ticket.end();

  const operation = (route ?? svix?.route)?.operation;
  const record = {
    request_id: requestId,
    method: request.method,
    operation: operation?.name ?? endpoint?.name ?? (svix ? "svix" : "unknown"),
    status: response.status,
    code,
    actor: (actor ?? svix?.actor)?.id,
    duration_ms: Math.round(performance.now() - startedAt),
  };
  recordRequest(runtime, record, operation);
  response.headers["x-request-id"] = requestId;
  response.headers["cache-control"] = "no-store";
  response.headers["x-content-type-options"] = "nosniff";
  return { ...response, ticket };
}
