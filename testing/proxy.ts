import { once } from "node:events";
import { createServer, type IncomingMessage, request, type ServerResponse } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { type AddressInfo, connect, type Socket } from "node:net";
import type { Certificate } from "./certificates";

interface ProxyOptions {
  /** "user:password", which every request must then carry. */
  credentials?: string;
  /** Answers CONNECT with 403, as proxies do for ports other than 443. */
  refuseTunnels?: boolean;
  /** Makes it an HTTPS proxy. */
  certificate?: Certificate;
}

interface TestProxy {
  /** Without credentials. */
  url: string;
  /** What it was asked for, such as "CONNECT 127.0.0.1:4000". */
  requests: string[];
  close(): void;
}

const LOOPBACK = "127.0.0.1";

/** A forward proxy that leads nowhere but to loopback: it reads every target's host as 127.0.0.1. */
export async function startProxy({ credentials, refuseTunnels, certificate }: ProxyOptions = {}): Promise<TestProxy> {
  const requests: string[] = [];
  const tunnels = new Set<Socket>();

  function admit(incoming: IncomingMessage): boolean {
    requests.push(`${incoming.method} ${incoming.url}`);
    return credentials === undefined || incoming.headers["proxy-authorization"] === `Basic ${btoa(credentials)}`;
  }

  function forward(incoming: IncomingMessage, response: ServerResponse): void {
    if (!admit(incoming)) return void response.writeHead(407).end();
    const { port, pathname, search } = new URL(incoming.url ?? "");
    const { method, headers } = incoming;
    delete headers["proxy-authorization"];
    const outgoing = request(
      { host: LOOPBACK, port, path: pathname + search, method, headers, agent: false },
      (answer) => answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
    );
    incoming.pipe(outgoing.on("error", () => response.writeHead(502).end()));
  }

  function tunnel(incoming: IncomingMessage, client: Socket): void {
    tunnels.add(client.on("error", () => client.destroy()));
    if (!admit(incoming)) return void client.end("HTTP/1.1 407 Proxy Authentication Required\r\n\r\n");
    if (refuseTunnels) return void client.end("HTTP/1.1 403 Forbidden\r\n\r\n");
    const target = connect(Number(incoming.url?.split(":").at(-1)), LOOPBACK, () => {
      client.write("HTTP/1.1 200 Connection Established\r\n\r\n");
      client.pipe(target).pipe(client);
    });
    tunnels.add(target.on("error", () => client.end("HTTP/1.1 502 Bad Gateway\r\n\r\n")));
  }

  const server = certificate ? createTlsServer(certificate, forward) : createServer(forward);
  await once(server.on("connect", tunnel).listen(0, LOOPBACK), "listening");
  return {
    url: `${certificate ? "https" : "http"}://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    requests,
    close() {
      server.close().closeAllConnections();
      for (const socket of tunnels) socket.destroy();
    },
  };
}
