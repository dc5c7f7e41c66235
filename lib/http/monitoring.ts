import { Problem } from "@/lib/contracts/problem";
import type { Runtime } from "@/lib/runtime/runtime";
import { type ApiRequest, type ApiResponse, jsonResponse, problemResponse } from "./messages";

type Monitor = (runtime: Runtime, request: ApiRequest) => Promise<ApiResponse>;

async function health(runtime: Runtime): Promise<ApiResponse> {
  const report = await runtime.health();
  if (report.status === "ok") return jsonResponse(200, report);
  const detail = report.database === "ok" ? "The delivery loop is not running." : "The database does not answer.";
  return problemResponse(new Problem("unavailable", detail, { retryAfterSeconds: 2 }));
}

/** What every process answers, a worker too. */
export const MONITORING_ROUTES: ReadonlyMap<string, Monitor> = new Map<string, Monitor>([["/api/health", health]]);
