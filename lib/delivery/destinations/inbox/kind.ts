import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { newId } from "@/db/ids";
import { MASK } from "@/lib/contracts/destination";
import { describeBytes } from "@/lib/contracts/limits";
import { isProblem } from "@/lib/contracts/problem";
import { verifyRequest } from "@/lib/formats";
import { type HttpUrl, parseHttpUrl } from "../../network";
import { isInOverlap, type Target } from "../../registry/target";
import type { Sender } from "../../send";
import { Budget } from "../../shares/budget";
import {
  type Carrier,
  type CarrierServices,
  type DestinationKind,
  failure,
  type Outcome,
  type OutgoingRequest,
} from "../destination";
import { judge } from "../http/judge";
import { RequestLog } from "./request-log";

/** Room for the most and the longest custom headers that a webhook can have. */
const MAX_HEADER_BYTES = 256 * 1024;
/** Of requests that are being read or wait for their commit. Their senders may have given up and sent more. */
const HELD_BYTES = 8 * 1024 * 1024;
const REQUEST_OVERHEAD_BYTES = 16 * 1024;

/**
 * The receiver behind every test inbox: an HTTP server of this process on loopback, started when first needed.
 * Its address is never stored or taken from a caller, so it opens no way past the guard.
 */
class Inbox implements Carrier {
  /** Keeps other programs on the machine from writing to an inbox. */
  private readonly token = randomBytes(18).toString("base64url");
  private readonly log: RequestLog;
  private readonly held = new Budget({
    name: `the ${describeBytes(HELD_BYTES)} for requests to test inboxes`,
    total: HELD_BYTES,
    line: { length: 5_000, waitMs: 60_000 },
  });
  private server: Promise<Server> | undefined;

  constructor(
    private readonly services: CarrierServices,
    private readonly sender: Sender,
  ) {
    this.log = new RequestLog(services);
  }

  async deliver(target: Target, { deliveryId, headers, body }: OutgoingRequest): Promise<Outcome> {
    const { id, workspaceId } = target.webhook;
    const destination = await this.urlOf(id, deliveryId).catch((error) =>
      this.services.report(error, "starting the test inbox"),
    );
    if (!destination) return failure(0, { code: "connection", message: "The test inbox could not start." });
    const result = await this.sender.send({
      destination,
      headers: Object.assign(headers, target.headers),
      body,
      timeoutMs: target.timeoutSeconds * 1000,
      allowHttp: true,
      trusted: true,
      workspaceId,
    });
    return judge(target, result, this.services.clock.now());
  }

  async close(): Promise<void> {
    (await this.server)?.close().closeAllConnections();
  }

  private async urlOf(webhookId: string, deliveryId: string): Promise<HttpUrl> {
    this.server ??= this.listen().catch((error: unknown) => {
      this.server = undefined;
      throw error;
    });
    const { port } = (await this.server).address() as AddressInfo;
    return parseHttpUrl(`http://127.0.0.1:${port}/${this.token}/${webhookId}/${deliveryId}`);
  }

  private async listen(): Promise<Server> {
    const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES }, (request, response) => {
      void this.receive(request)
        .catch((error: unknown) => {
          if (!isProblem(error) && !request.readableAborted) this.services.report(error, "receiving in a test inbox");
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
    const { registry } = this.services;
    const [, token, webhookId = "", deliveryId = ""] = (request.url ?? "").split("/");
    const target = token === this.token ? (await registry.targets([webhookId])).get(webhookId) : undefined;
    const statusCode = target?.webhook.inboxStatus;
    if (!target || !statusCode) return { status: 404, answer: { received: false } };

    const bytes = Math.min(Number(request.headers["content-length"] ?? 0), HELD_BYTES / 2) + REQUEST_OVERHEAD_BYTES;
    const signatureValid = await this.held.use(target.webhook.workspaceId, bytes, () =>
      this.keep(request, target, { deliveryId, statusCode }),
    );
    return { status: statusCode, answer: { received: true, signature_valid: signatureValid } };
  }

  /** Tells whether the request's signature is valid. */
  private async keep(
    request: IncomingMessage,
    target: Target,
    known: { deliveryId: string; statusCode: number },
  ): Promise<boolean> {
    const { clock, turns } = this.services;
    const { id: webhookId, workspaceId } = target.webhook;
    const body = await buffer(request);
    await turns.next(workspaceId);
    const receivedAt = clock.now();
    const headers = Object.fromEntries(Object.entries(request.headers).map(([name, value]) => [name, String(value)]));
    const { secret, previousSecret } = target.credentials;
    const secrets = previousSecret !== null && isInOverlap(target, receivedAt) ? [secret, previousSecret] : [secret];
    const signatureValid = secrets.some((one) =>
      verifyRequest(target.format, { webhookId, secret: one, headers, body }),
    );
    for (const name of Object.keys(target.headers)) headers[name.toLowerCase()] = MASK;

    const row = { id: newId("inr"), webhookId, receivedAt, signatureValid, ...known, headers, body: body.toString() };
    await this.log.add(workspaceId, row);
    return signatureValid;
  }
}

/** The built-in test inbox. */
export const inboxKind: DestinationKind = {
  field: "inbox",
  isPushed: true,
  isKindOf: (webhook) => webhook.inboxStatus !== null,
  configure: ({ before }) => ({
    credentials: { url: null },
    columns: { inboxStatus: before?.webhook.inboxStatus ?? 200 },
  }),
  open: ({ id }) => ({
    kind: inboxKind,
    address: "inbox",
    shownUrl: `inbox://${id}`,
    name: "the test inbox",
    show: () => ({ inbox: true }),
  }),
  createCarrier: (services, sender) => new Inbox(services, sender),
};
