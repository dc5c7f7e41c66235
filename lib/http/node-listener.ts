import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { LIMITS } from "@/lib/contracts/limits";
import { Problem } from "@/lib/contracts/problem";
import { Ticket } from "@/lib/operations/admission";
import type { Runtime } from "@/lib/runtime/runtime";
import type { Listener, Router } from "@/lib/runtime/serve";
import { isSvixPath } from "@/lib/svix";
import { handleApi } from "./api";
import { problemResponse } from "./messages";
import { MONITORING_ROUTES } from "./monitoring";
import { IDLE_MS, send } from "./node-response";

/** A page gives up its slot after this long, because by then it is waiting for its client. */
const RENDER_MS = 500;

function signalOfClose(response: ServerResponse): AbortSignal {
  const { socket } = response.req;
  if (socket.destroyed) return AbortSignal.abort();
  const gone = new AbortController();
  const abort = (): void => gone.abort();
  // The socket is watched, because a pipelined response that is still waiting for it never closes.
  socket.setMaxListeners(0).once("close", abort);
  response.once("finish", () => socket.off("close", abort));
  return gone.signal;
}

const unanswered = new WeakMap<Socket, number>();

/** Node.js goes on reading requests from a connection for as long as their responses have not been written. */
function isPipelinedTooDeep({ socket }: IncomingMessage, response: ServerResponse): boolean {
  // Only a response that is behind another has no socket yet.
  if (response.socket) return false;
  const count = (unanswered.get(socket) ?? 0) + 1;
  unanswered.set(socket, count);
  response.once("finish", () => unanswered.set(socket, (unanswered.get(socket) ?? 1) - 1));
  return count > LIMITS.pipelinedRequests;
}

function refuse({ admission }: Runtime, response: ServerResponse, problem: Problem): Promise<void> {
  return send(admission, response, problemResponse(problem), new Ticket(admission));
}

/** A page is asked for without a key or a link, so its owner is the client's address and the part of the site. */
async function servePage(runtime: Runtime, dashboard: Listener, path: string, response: ServerResponse): Promise<void> {
  const { req: request } = response;
  const { pages, turns } = runtime.admission;
  const part = /^\/(portal|_next|api)\b/.exec(path)?.[1] ?? "dashboard";
  const admitted = await pages.acquire(`${part} ${request.socket.remoteAddress}`).catch((problem: Problem) => problem);
  await turns.next("(pages)");
  if (typeof admitted !== "function") return refuse(runtime, response, admitted);
  if (request.socket.destroyed) return admitted();
  const timer = setTimeout(admitted, RENDER_MS);
  response.once("close", () => {
    clearTimeout(timer);
    admitted();
  });
  response.setTimeout(IDLE_MS, () => response.writableLength > 0 && response.destroy());
  dashboard(request, response);
}

/** Handles the API here, because Next's route handlers cost 25 times as much. Pages and sign-in go to Next. */
export const routeRequests: Router = (runtime, dashboard) => (request, response) => {
  if (isPipelinedTooDeep(request, response)) return void request.socket.destroy();
  const url = request.url ?? "/";
  const queryAt = url.indexOf("?");
  const path = queryAt < 0 ? url : url.slice(0, queryAt);

  if (!MONITORING_ROUTES.has(path)) {
    if (!dashboard) {
      return void refuse(runtime, response, new Problem("not_found", "This is a worker. It serves no API or pages."));
    }
    const isForNext = path.startsWith("/api/") ? path.startsWith("/api/auth/") : !isSvixPath(path);
    if (isForNext) return void servePage(runtime, dashboard, path, response);
  }
  let signal: AbortSignal | undefined;
  void handleApi(runtime, {
    method: request.method ?? "GET",
    path,
    query: queryAt < 0 ? "" : url.slice(queryAt + 1),
    header: (name) => request.headers[name]?.toString(),
    body: request,
    signal: () => (signal ??= signalOfClose(response)),
  }).then((answer) => send(runtime.admission, response, answer, answer.ticket));
};
