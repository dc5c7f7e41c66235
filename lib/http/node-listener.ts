import type { ServerResponse } from "node:http";
import { API_BASE } from "@/lib/contracts/operation";
import { Problem } from "@/lib/contracts/problem";
import type { Router } from "@/lib/runtime/serve";
import { handleApi } from "./api";
import { ENDPOINTS } from "./endpoints";
import { type ApiResponse, problemResponse } from "./messages";
import { MONITORING_ROUTES } from "./monitoring";

function send(response: ServerResponse, { status, headers, body }: ApiResponse): void {
  if (body !== null) headers["content-length"] = String(Buffer.byteLength(body));
  if (status === 408) headers.connection = "close";
  response.writeHead(status, headers).end(body ?? undefined);
}

/** Hands REST requests straight to their operation, and the rest to Next, whose handlers cost 25 times as much. */
export const routeRequests: Router = (runtime, dashboard) => (request, response) => {
  const url = request.url ?? "/";
  const queryAt = url.indexOf("?");
  const path = queryAt < 0 ? url : url.slice(0, queryAt);

  if (!MONITORING_ROUTES.has(path)) {
    if (!dashboard) {
      return send(response, problemResponse(new Problem("not_found", "This is a worker. It serves no API or pages.")));
    }
    if (!path.startsWith(`${API_BASE}/`) && !ENDPOINTS.has(path)) return dashboard(request, response);
  }
  void handleApi(runtime, {
    method: request.method ?? "GET",
    path,
    query: queryAt < 0 ? "" : url.slice(queryAt + 1),
    header: (name) => request.headers[name]?.toString(),
    body: request,
  }).then((answer) => send(response, answer));
};
