import { Problem } from "@/lib/contracts/problem";
import { METRICS_CONTENT_TYPE } from "@/lib/runtime/metrics";
import type { Runtime } from "@/lib/runtime/runtime";
import { callerOf } from "./caller";
import type { Endpoint } from "./endpoint";
import { type ApiRequest, type ApiResponse, jsonResponse } from "./messages";

/** Throws the 503. */
export async function requireHealth(runtime: Runtime): Promise<object> {
  const report = await runtime.health.report();
  if (report.status === "ok") return report;
  const detail =
    report.database === "ok"
      ? "The delivery loop is not running."
      : "Events cannot be stored: the database is unreachable, locked, read-only or out of space.";
  throw new Problem("unavailable", detail, { retryAfterSeconds: 2 });
}

async function health(runtime: Runtime): Promise<ApiResponse> {
  return jsonResponse(200, await requireHealth(runtime));
}

async function metrics(runtime: Runtime, request: ApiRequest): Promise<ApiResponse> {
  runtime.authorise({ permission: "metrics:read" }, await callerOf(runtime, request));
  return { status: 200, headers: { "content-type": METRICS_CONTENT_TYPE }, body: await runtime.metrics.scrape() };
}

/** What every process answers, a worker too. */
export const MONITORING_ROUTES: ReadonlyMap<string, Endpoint> = new Map<string, Endpoint>([
  ["/api/health", { name: "health", method: "GET", answer: health }],
  ["/api/metrics", { name: "metrics", method: "GET", answer: metrics }],
]);
