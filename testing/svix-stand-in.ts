// What `hookline import svix` reads from, and a way to make either side of an import unreliable.
import { randomBytes } from "node:crypto";
import type { ServerResponse } from "node:http";
import { onTestFinished } from "vitest";
import { stringifyJson } from "@/lib/json";
import { type ReceivedRequest, type Receiver, startReceiver } from "./receiver";

export const SVIX_TOKEN = "testsk_stand-in.token";
/** Whatever the limit, so that a few records make several pages. */
const PAGE_SIZE = 3;
const SENSITIVE = /^(?:authorization|x-api-key)$/i;

type Fields = Record<string, unknown>;

export interface SvixEndpoint {
  /** As Svix's API gives them. */
  fields: Fields & { id: string };
  key: string;
  headers: Record<string, string>;
  /** Only Svix's hosted service has the route. */
  transformation?: Fields;
}

export interface SvixApplication {
  fields: Fields & { id: string };
  endpoints: SvixEndpoint[];
}

export interface SvixStandIn extends Receiver {
  addType(fields: Fields): void;
  applications: SvixApplication[];
  addApplication(fields?: Fields): SvixApplication;
  addEndpoint(application: SvixApplication, fields: Fields, rest?: Partial<SvixEndpoint>): SvixEndpoint;
}

export function newSecret(): string {
  return `whsec_${randomBytes(24).toString("base64")}`;
}

function pageOf(records: Fields[], query: URLSearchParams): Fields {
  const start = Number(query.get("iterator"));
  const data = records.slice(start, start + PAGE_SIZE);
  return { data, iterator: String(start + data.length), done: start + PAGE_SIZE >= records.length };
}

function partOf({ key, headers, transformation }: SvixEndpoint, part: string | undefined): unknown {
  if (part !== "headers") return part === "secret" ? { key } : transformation;
  const shown = Object.entries(headers).filter(([name]) => !SENSITIVE.test(name));
  return { headers: Object.fromEntries(shown), sensitive: Object.keys(headers).filter((name) => SENSITIVE.test(name)) };
}

/** Serves the lists and the endpoints' secrets and headers as Svix does, until the test ends. */
export async function startSvixStandIn(): Promise<SvixStandIn> {
  const types: Fields[] = [];
  const applications: SvixApplication[] = [];
  let records = 0;
  const record = (prefix: string): Fields & { id: string } => ({
    id: `${prefix}_${randomBytes(14).toString("hex").slice(1)}`,
    createdAt: new Date(Date.UTC(2025, 0, 1, 0, 0, ++records)).toISOString(),
    metadata: {},
  });

  function read({ pathname, searchParams: query }: URL): unknown {
    const [noun, applicationId, , endpointId, part] = pathname.replace("/api/v1/", "").split("/");
    if (noun === "event-type") {
      const listed = types.filter(({ archived }) => !archived || query.get("include_archived") === "true");
      const hasContent = query.get("with_content") === "true";
      return pageOf(hasContent ? listed : listed.map((type) => ({ ...type, schemas: null })), query);
    }
    if (noun !== "app") return undefined;
    const newestFirst = (all: { fields: Fields }[]): Fields => pageOf(all.map((one) => one.fields).reverse(), query);
    if (!applicationId) return newestFirst(applications);
    const endpoints = applications.find(({ fields }) => fields.id === applicationId)?.endpoints;
    if (!endpointId) return endpoints && newestFirst(endpoints);
    const endpoint = endpoints?.find(({ fields }) => fields.id === endpointId);
    return endpoint && partOf(endpoint, part);
  }

  const server = await startReceiver(({ path, headers: { authorization } }, response) => {
    if (authorization !== `Bearer ${SVIX_TOKEN}`) {
      // Svix does not repeat a token, but a gateway in front of it may.
      return response.writeHead(401).end(JSON.stringify({ code: "no", detail: `Invalid token: ${authorization}` }));
    }
    const body = read(new URL(path, "http://127.0.0.1"));
    return body ? response.end(stringifyJson(body)) : response.writeHead(404).end();
  });
  onTestFinished(server.close);

  return {
    ...server,
    addType: (fields) => void types.push({ description: "", createdAt: record("type").createdAt, ...fields }),
    applications,
    addApplication(fields) {
      const application = { fields: { ...record("app"), name: "Customer", ...fields }, endpoints: [] };
      applications.push(application);
      return application;
    },
    addEndpoint(application, given, rest) {
      const fields = { ...record("ep"), description: "", version: 1, ...given };
      const endpoint = { fields, key: newSecret(), headers: {}, ...rest };
      application.endpoints.push(endpoint);
      return endpoint;
    },
  };
}

/** A status to respond with, or "drop" to pass the request on and lose its response. */
export type Fault = number | { status: number; retryAfter: number } | "drop" | undefined;

/** An HTTP relay to a server on loopback, until the test ends. `count` starts at 1. */
export async function startFaultyRelay(
  serverUrl: string,
  faultOf: (count: number, request: ReceivedRequest) => Fault,
): Promise<Receiver> {
  async function pass(request: ReceivedRequest, response: ServerResponse): Promise<unknown> {
    const fault = faultOf(relay.requests.length, request);
    if (typeof fault === "number") return response.writeHead(fault).end("<html>Try later</html>");
    if (typeof fault === "object")
      return response.writeHead(fault.status, { "retry-after": String(fault.retryAfter) }).end();
    const { method, path, text, headers } = request;
    const passed = await fetch(serverUrl + path, {
      method,
      headers: { authorization: headers.authorization ?? "", "content-type": "application/json" },
      body: text || undefined,
    });
    const body = await passed.text();
    return fault === "drop" ? response.destroy() : response.writeHead(passed.status).end(body);
  }
  const relay = await startReceiver((request, response) => pass(request, response).catch(() => response.destroy()));
  onTestFinished(relay.close);
  return relay;
}
