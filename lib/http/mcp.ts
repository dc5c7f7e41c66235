import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import type { Actor } from "@/lib/auth/actor";
import { LIMITS } from "@/lib/contracts/limits";
import { ARGUMENT_PATHS, withArgumentsAsText } from "@/lib/mcp/arguments";
import { createMcpServer, type McpBackend, type ToolOutcome } from "@/lib/mcp/server";
import type { Runtime } from "@/lib/runtime/runtime";
import { callerOf } from "./caller";
import type { ApiRequest, ApiResponse } from "./messages";
import { readJsonBody } from "./read-body";
import { recordRequest } from "./request-log";

const MESSAGE = { bodyLimit: { bytes: LIMITS.batchBytes, of: "one MCP message" }, rawInput: ARGUMENT_PATHS };

function backendFor(runtime: Runtime, actor: Actor, requestId: string): McpBackend {
  return {
    permissions: async () => [...actor.permissions],
    async run(operation, input) {
      const startedAt = performance.now();
      const { status, ...outcome } = await runtime.invoke(operation, actor, input).catch((error: unknown) => {
        const problem = runtime.problemFor(error, requestId).details;
        return { status: problem.status, problem };
      });
      const code = "problem" in outcome ? outcome.problem.code : undefined;
      const record = { request_id: requestId, method: "MCP", operation: operation.name, status, code, actor: actor.id };
      recordRequest(runtime, { ...record, duration_ms: Math.round(performance.now() - startedAt) }, operation);
      return outcome satisfies ToolOutcome;
    },
  };
}

/** The SDK reads only headers from it. Every answer here is JSON, so a caller need not also accept a stream. */
function sdkRequest(runtime: Runtime, request: ApiRequest): Request {
  const headers = new Headers({ accept: "application/json, text/event-stream", "content-type": "application/json" });
  const version = request.header("mcp-protocol-version");
  if (version) headers.set("mcp-protocol-version", version);
  return new Request(runtime.services.environment.publicUrl + request.path, { method: "POST", headers });
}

/** Streamable HTTP without sessions, so any process can answer any message. */
export async function answerMcp(runtime: Runtime, request: ApiRequest, requestId: string): Promise<ApiResponse> {
  const actor = runtime.authorise({ permission: "session:read" }, await callerOf(runtime, request));
  const parsedBody = withArgumentsAsText(await readJsonBody(request, MESSAGE));
  const server = createMcpServer(backendFor(runtime, actor, requestId));
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  try {
    const response = await transport.handleRequest(sdkRequest(runtime, request), { parsedBody });
    const body = (await response.text()) || null;
    return { status: response.status, headers: Object.fromEntries(response.headers), body };
  } finally {
    await server.close();
  }
}
