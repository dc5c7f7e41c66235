import type { Clock } from "../../clock";
import type { Target } from "../../registry/target";
import type { Sender, SendRequest } from "../../send";
import { type Carrier, failure, type Outcome, type OutgoingRequest } from "../destination";
import type { HttpDestination } from "./http-destination";
import { judge } from "./judge";
import type { OAuthClient } from "./oauth-client";
import { Tokens } from "./tokens";

/** What a request has at the least, when getting its token took nearly all of the timeout. */
const SHORTEST_TIMEOUT_MS = 500;

export class HttpCarrier implements Carrier {
  private readonly tokens: Tokens;

  constructor(
    private readonly clock: Clock,
    private readonly sender: Sender,
  ) {
    this.tokens = new Tokens(clock, sender);
  }

  deliver(target: Target, { headers, body }: OutgoingRequest): Promise<Outcome> {
    const { url, tlsProfile } = target.destination as HttpDestination;
    const request: SendRequest = {
      destination: url,
      tls: tlsProfile,
      headers: Object.assign(headers, target.headers),
      body,
      timeoutMs: target.timeoutSeconds * 1000,
      allowHttp: target.format.definition.allow_http,
      workspaceId: target.webhook.workspaceId,
    };
    const { oauth } = target.credentials;
    if (oauth) return this.sendWithToken(target, oauth, request);
    return this.sender.send(request).then((result) => judge(target, result, this.clock.now()));
  }

  private async sendWithToken(target: Target, client: OAuthClient, request: SendRequest): Promise<Outcome> {
    const startedAt = performance.now();
    const token = await this.tokens.get(target, client, request.tls);
    const waitedMs = performance.now() - startedAt;
    if (typeof token !== "string") {
      const { message, retryAfterMs } = token;
      return failure(waitedMs, { code: "token", message }, { result: "overload", retryAfterMs });
    }
    const result = await this.sender.send({
      ...request,
      headers: { ...request.headers, Authorization: `Bearer ${token}` },
      timeoutMs: Math.max(request.timeoutMs - Math.floor(waitedMs / 100) * 100, SHORTEST_TIMEOUT_MS),
    });
    if (result.response?.status === 401) this.tokens.drop(target.webhook.id, token);
    return judge(target, { ...result, durationMs: result.durationMs + waitedMs }, this.clock.now(), token);
  }
}
