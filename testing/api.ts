import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { routeRequests } from "@/lib/http/node-listener";
import { openScene, type Scene } from "./scene";

export interface ServedScene extends Scene {
  url: string;
  /** An admin key. */
  apiKey: string;
}

/** An in-process Hookline behind real HTTP on loopback, without the dashboard. It needs no build. */
export async function serveScene(options: Parameters<typeof openScene>[0] = {}): Promise<ServedScene> {
  const apiKey = "k".repeat(32);
  const scene = await openScene({ ...options, env: { HOOKLINE_API_KEY: apiKey, ...options.env } });
  const server = createServer(routeRequests(scene.runtime, (_request, response) => response.writeHead(404).end()));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { ...scene, apiKey, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}
