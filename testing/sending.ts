import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { createSecureContext } from "node:tls";
import { onTestFinished } from "vitest";
import { createGuard, parseHttpUrl, type Resolver } from "@/lib/delivery/network";
import { createSender, type SendRequest, type SendResult } from "@/lib/delivery/send";
import type { Certificate } from "./certificates";

interface TestSenderOptions {
  allowed?: string[];
  resolve?: Resolver;
  proxyUrl?: string;
  authority?: Certificate;
}

interface TestSender {
  post(url: string, request?: Partial<SendRequest>): Promise<SendResult>;
  allow(networks: string[]): void;
  close(): Promise<void>;
}

/** Closes a server when the present test ends. */
export async function closedAfterTest<T extends { close(): unknown }>(starting: T | Promise<T>): Promise<T> {
  const started = await starting;
  onTestFinished(async () => void (await started.close()));
  return started;
}

/** A real sender for the present test. Unless told otherwise, loopback is allowed and every name leads there. */
export function testSender(options: TestSenderOptions = {}): TestSender {
  let { allowed = ["127.0.0.0/8"] } = options;
  const sender = createSender({
    guard: createGuard({
      allowedNetworks: () => allowed,
      resolve: options.resolve ?? (() => Promise.resolve(["127.0.0.1"])),
    }),
    proxyUrl: options.proxyUrl ?? null,
    secureContext: createSecureContext({ ca: options.authority?.cert }),
  });
  onTestFinished(() => sender.close());
  const defaults = { headers: {}, body: Buffer.from("{}"), timeoutMs: 20_000, allowHttp: false, workspaceId: "a" };
  return {
    post: (url, request) => sender.send({ ...defaults, destination: parseHttpUrl(url), ...request }),
    allow: (networks) => void (allowed = networks),
    close: () => sender.close(),
  };
}

/** A TCP server for the present test, for answers that no HTTP server would give. It is told of each chunk. */
export async function startRawServer(
  onData: (socket: Socket) => unknown,
): Promise<{ host: string; sockets: Socket[] }> {
  const sockets: Socket[] = [];
  const server = createServer((socket) => {
    sockets.push(socket.on("error", () => socket.destroy()).on("data", () => onData(socket)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { host: `127.0.0.1:${(server.address() as AddressInfo).port}`, sockets };
}
