import { Svix } from "svix";
import { onTestFinished } from "vitest";
import { type ServedScene, serveScene } from "./api";
import { type Receiver, type Respond, startReceiver } from "./receiver";

export interface SvixResponse {
  status: number;
  text: string;
  body: Record<string, unknown>;
  headers: Headers;
}

export interface SvixScene extends ServedScene {
  serverUrl: string;
  /** Version 1 of the official SDK, with the admin key. */
  svix: Svix;
  /** A request below `/svix/api/v1`, for what an SDK cannot send. A string is sent as it is. */
  send(method: string, path: string, body?: unknown, headers?: Record<string, string>): Promise<SvixResponse>;
  receiver(respond?: Respond): Promise<Receiver>;
}

/** An in-process Hookline on loopback, with the application `acme`. */
export async function serveSvix(options: Parameters<typeof serveScene>[0] = {}): Promise<SvixScene> {
  const scene = await serveScene(options);
  const serverUrl = `${scene.url}/svix`;
  const svix = new Svix(scene.apiKey, { serverUrl, numRetries: 0 });
  await svix.application.create({ name: "Acme", uid: "acme" });
  return {
    ...scene,
    serverUrl,
    svix,
    async send(method, path, body, headers) {
      const response = await fetch(`${serverUrl}/api/v1${path}`, {
        method,
        headers: { authorization: `Bearer ${scene.apiKey}`, ...headers },
        body: typeof body === "string" ? body : JSON.stringify(body),
      });
      const text = await response.text();
      const parsed = JSON.parse(text || "{}") as SvixResponse["body"];
      return { status: response.status, text, body: parsed, headers: response.headers };
    },
    async receiver(respond) {
      const receiver = await startReceiver(respond);
      onTestFinished(receiver.close);
      return receiver;
    },
  };
}
