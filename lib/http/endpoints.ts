import type { Endpoint } from "./endpoint";
import { MONITORING_ROUTES } from "./monitoring";

// These load on first use, so that a server which is never asked for them starts without them.
const mcp: Endpoint["answer"] = async (...request) => (await import("./mcp")).answerMcp(...request);
const openApi: Endpoint["answer"] = async (runtime) => (await import("./reference")).answerOpenApi(runtime);
const docs: Endpoint["answer"] = async (runtime) => (await import("./reference")).answerReference(runtime);

export const ENDPOINTS: ReadonlyMap<string, Endpoint> = new Map<string, Endpoint>([
  ...MONITORING_ROUTES,
  ["/api/mcp", { name: "mcp", method: "POST", answer: mcp }],
  ["/api/openapi.json", { name: "openapi", method: "GET", answer: openApi }],
  ["/api/docs", { name: "docs", method: "GET", answer: docs }],
]);
