import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { newId } from "@/db/ids";
import { MASK } from "@/lib/contracts/webhook";
import { verifyRequest } from "@/lib/formats";
import { type Destination, parseDestination } from "../destination";
import { isInOverlap } from "../registry/target";
import type { DeliveryServices } from "../services";
import { RequestLog } from "./request-log";

/** Room for the most and the longest custom headers that a webhook can have. */
const MAX_HEADER_BYTES = 256 * 1024;

/**
 * The receiver behind every test inbox: an HTTP server of this process on loopback, started when first needed.
 * Its address is never stored or taken from a caller, so it opens no way past the guard.
 */
export class Inbox {
  /** Keeps other programs on the machine from writing to an inbox. */
  private readonly token = randomBytes(18).toString("base64url");
  private readonly log: RequestLog;
  private server: Promise<Server> | undefined;

  constructor(private readonly services: DeliveryServices) {
    this.log = new RequestLog(services.database);
  }

  async destinationOf(webhookId: string): Promise<Destination> {
    this.server ??= this.listen().catch((error: unknown) => {
      this.server = undefined;
      throw error;
    });
    const { port } = (await this.server).address() as AddressInfo;
    return parseDestination(`http://127.0.0.1:${port}/${this.token}/${webhookId}`);
  }

  async close(): Promise<void> {
    (await this.server)?.close().closeAllConnections();
  }

  private async listen(): Promise<Server> {
    const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES }, (request, response) => {
      void this.receive(request)
        .catch((error: unknown) => {
          this.services.report(error, "receiving in a test inbox");
          return { status: 503, answer: { received: false } };
        })
        .then(({ status, answer }) => {
          response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(answer));
        });
    });
    await once(server.listen(0, "127.0.0.1").unref(), "listening");
    return server;
  }

  private async receive(request: IncomingMessage): Promise<{ status: number; answer: object }> {
    const { registry, clock } = this.services;
    const [, token, webhookId = ""] = (request.url ?? "").split("/");
    const target = token === this.token ? (await registry.targets([webhookId])).get(webhookId) : undefined;
    const statusCode = target?.webhook.inboxStatus;
    if (!target || !statusCode) return { status: 404, answer: { received: false } };

    const body = await buffer(request);
    const receivedAt = clock.now();
    const headers = Object.fromEntries(Object.entries(request.headers).map(([name, value]) => [name, String(value)]));
    const { secret, previousSecret } = target.credentials;
    const secrets = previousSecret !== null && isInOverlap(target, receivedAt) ? [secret, previousSecret] : [secret];
    const signatureValid = secrets.some((one) =>
      verifyRequest(target.format, { webhookId, secret: one, headers, body }),
    );
    for (const name of Object.keys(target.headers)) headers[name.toLowerCase()] = MASK;

    const row = { id: newId("inr"), webhookId, receivedAt, signatureValid, statusCode, headers, body: body.toString() };
    await this.log.add(row);
    return { status: statusCode, answer: { received: true, signature_valid: signatureValid } };
  }
}
