import type { Actor } from "@/lib/auth/actor";
import { LIMITS } from "@/lib/contracts/limits";
import type { Problem } from "@/lib/contracts/problem";
import { isJsonError, isRawJson, memberAsWritten, parseInSteps, type RawJson, type Steps } from "@/lib/json";
import type { Ticket } from "@/lib/operations/admission";
import { replyOnce } from "@/lib/operations/replies";
import type { Runtime } from "@/lib/runtime/runtime";
import {
  type Call,
  findSvixRoute,
  readSvixInput,
  SVIX_API,
  svixError,
  type SvixRequest,
  type SvixRoute,
} from "@/lib/svix";
import { identify } from "./identify";
import { type ApiRequest, type ApiResponse, jsonResponse, outputResponse, problemResponse } from "./messages";
import { requireHealth } from "./monitoring";
import { readBody, receiveBody, SMALL_EVENT_BYTES } from "./read-body";

const HEALTH_PATH = new RegExp(`^${SVIX_API}/health(/ping)?/?$`);

/** Here the database is the queue as well, and nothing else has to be reached. */
const HEALTHY = { database: { status: "ok" }, queue: { status: "ok" }, cache: { status: "ok" } };

/** What is known of a request so far, for its error and its line in the log. */
export interface SvixProgress {
  route?: SvixRoute;
  actor?: Actor;
}

export function svixProblemResponse(problem: Problem, { route }: SvixProgress): ApiResponse {
  const { status, body } = svixError(problem, route);
  const headers = { ...problemResponse(problem).headers, "content-type": "application/json" };
  return { status, headers, body: JSON.stringify(body) };
}

function* jsonIn(text: string): Steps<RawJson | undefined> {
  try {
    return (yield* parseInSteps(text, { rawAt: [[]], maxDepth: LIMITS.eventDepth })) as RawJson;
  } catch (error) {
    if (isJsonError(error)) return undefined;
    throw error;
  }
}

/** Undefined when the member is written as compactly as it was parsed, which is how the SDKs write it. */
function* exactTextOf(text: string, body: unknown, name: string): Steps<string | undefined> {
  const value = (body as Record<string, unknown>)[name];
  const key = `"${name}":`;
  if (!isRawJson(value) || text.startsWith(value.text, text.indexOf(key) + key.length)) return undefined;
  return yield* memberAsWritten(text, name);
}

function* readRequest(
  request: ApiRequest,
  { route, parameters }: ReturnType<typeof findSvixRoute>,
  bytes: Buffer | undefined,
): Steps<Omit<SvixRequest, "call" | "readJson">> {
  const rawInput = route.rawFields?.map((name) => [name]);
  const rules = { bodyLimit: route.operation.bodyLimit, rawInput, maxValues: LIMITS.inputValues };
  const { text, value } = yield* readBody(request, rules, bytes);
  const { path, query, body } = readSvixInput(route, { parameters, query: request.query, body: value });
  const exactText = route.exactField && (yield* exactTextOf(text, value, route.exactField));
  return { path, query, body, exactText, idempotencyKey: request.header("idempotency-key") || undefined };
}

function callAs(runtime: Runtime, caller: Actor, ticket: Ticket): Call {
  const actor: Actor = { ...caller, via: "svix" };
  return async (operation, input) => {
    // An earlier operation may have given the slot back.
    await ticket.enter(operation);
    const { output } = await runtime.invoke(operation, actor, input, ticket);
    return output as never;
  };
}

/** Serves Svix's API. Its routes reach Hookline only through `invoke`, as the caller and within the caller's share. */
export async function answerSvix(
  runtime: Runtime,
  given: ApiRequest,
  ticket: Ticket,
  progress: SvixProgress,
): Promise<ApiResponse> {
  const { services } = runtime;
  const method = given.method === "HEAD" ? "GET" : given.method;
  const healthPath = method === "GET" && HEALTH_PATH.exec(given.path);
  if (healthPath)
    return healthPath[1] ? jsonResponse(204, null) : requireHealth(runtime).then(() => jsonResponse(200, HEALTHY));

  const found = findSvixRoute(method, given.path);
  const route = (progress.route = found.route);
  const { operation } = route;
  // Only keys and portal tokens work here, and not the dashboard's cookie.
  const request: ApiRequest = { ...given, header: (name) => (name === "cookie" ? undefined : given.header(name)) };
  const actor = (progress.actor = await identify(runtime, request, operation, ticket));
  const bytes = method === "GET" || method === "DELETE" ? undefined : await receiveBody(request, operation, ticket);
  const isSmallEvent = operation.permission === "events:publish" && (bytes?.length ?? 0) <= SMALL_EVENT_BYTES;
  await (isSmallEvent ? ticket.enterWithoutTurn() : ticket.enter(operation));

  const input: SvixRequest = {
    ...(await services.turns.inSlices(ticket.owner, readRequest(request, found, bytes))),
    call: callAs(runtime, actor, ticket),
    readJson: async (text) => services.turns.inSlices(ticket.owner, jsonIn(text)),
  };
  if (method !== "POST" || input.idempotencyKey === undefined || route.isRepeatable?.(input)) {
    const { status, body } = await route.handle(input);
    return outputResponse(status, body, ticket);
  }
  const credential = request.header("authorization") ?? request.header("x-api-key");
  const secret = JSON.stringify([actor.id, credential, request.path, request.query, input.idempotencyKey]);
  return replyOnce(services, ticket, { secret, content: bytes ?? "" }, async () => {
    const { status, body } = await route.handle(input);
    return jsonResponse(status, body);
  });
}
