import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { describeBytes } from "@/lib/contracts/limits";
import type { Clock } from "../../clock";
import { parseHttpUrl } from "../../network";
import type { Target } from "../../registry/target";
import { parseRetryAfter, type Sender, type SendResponse, type TlsProfile } from "../../send";
import { MAX_BODY_BYTES } from "../../send/response-body";
import { maskSecrets } from "../echo";
import { refusedCertificate } from "./judge";
import { type OAuthClient, tokenRequestOf } from "./oauth-client";

/** For a provider that does not say. Shorter than any that is known to end its tokens unannounced. */
const UNSTATED_LIFETIME_MS = 5 * 60_000;
const LONGEST_LIFETIME_MS = 24 * 3_600_000;
/** A token is renewed this long before it ends, or half-way through a short life. */
const RENEW_BEFORE_MS = 60_000;
/** One workspace with 1,000 webhooks can fill half of the cache at the most. */
const LONGEST_TOKEN = 16 * 1024;
const CACHED_CHARACTERS = 2 * 1_000 * LONGEST_TOKEN;
const ENTRY_OVERHEAD = 256;
const QUOTED_LENGTH = 300;

interface Token {
  value: string;
  /** Both on the monotonic clock. */
  renewAt: number;
  endsAt: number;
}

interface TokenFailure {
  message: string;
  retryAfterMs: number | null;
}

interface Entry {
  /** A hash of the webhook's sealed credentials. Every edit seals them anew, and so drops the token. */
  edition: string;
  token: Token | null;
  request: Promise<Token | TokenFailure> | null;
}

function fieldsOf(body: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(body.trim())) as Record<string, unknown>;
  } catch {
    // Some providers respond with a form, whatever they are asked for.
    return Object.fromEntries(new URLSearchParams(body.trim()));
  }
}

function providerError({ status, headers, body, truncated }: SendResponse, fields: Record<string, unknown>): string {
  if (status >= 300 && status < 400) return `Redirects are not followed. Location: ${headers.location ?? "none"}`;
  if (status < 300 && truncated) return `its body was cut off, or is longer than ${describeBytes(MAX_BODY_BYTES)}`;
  const said = [fields.error, fields.error_description].filter((part) => typeof part === "string").join(": ");
  // A response that is meant as a success may hold a token under another name.
  return said || (status < 300 ? "it has no access_token" : body.replace(/<[^<>]*>|^\s*\{\s*\}\s*$/g, " "));
}

/** Gives the token, or what is wrong with the response. */
function readToken(response: SendResponse, askedAt: number): Token | string {
  const fields = fieldsOf(response.body);
  const { access_token: value, token_type: type = "bearer", expires_in: seconds } = fields;
  if (response.status >= 300 || response.truncated || typeof value !== "string") return providerError(response, fields);
  if (!/^[!-~]+$/.test(value)) return "its access_token is empty, or has a character that a header cannot carry";
  if (value.length > LONGEST_TOKEN) return `its access_token is longer than ${describeBytes(LONGEST_TOKEN)}`;
  if (!/^bearer(token)?$/i.test(String(type ?? "bearer"))) return `its token_type is ${String(type)}, not Bearer`;
  const statedMs = /^\d+(\.\d+)?$/.test(String(seconds).trim()) ? Number(seconds) * 1000 : 0;
  const lifetimeMs = Math.min(statedMs || UNSTATED_LIFETIME_MS, LONGEST_LIFETIME_MS);
  const endsAt = askedAt + lifetimeMs;
  return { value, renewAt: endsAt - Math.min(RENEW_BEFORE_MS, lifetimeMs / 2), endsAt };
}

/** Gets and keeps this process's OAuth2 access tokens. They are never stored. */
export class Tokens {
  private readonly entries = new LRUCache<string, Entry>({
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: ({ token }) => ENTRY_OVERHEAD + (token?.value.length ?? 0),
  });

  constructor(
    private readonly clock: Clock,
    private readonly sender: Sender,
  ) {}

  /** Attempts that need a new one at the same time share one request. */
  async get(target: Target, client: OAuthClient, tls: TlsProfile | undefined): Promise<string | TokenFailure> {
    const { id, sealed } = target.webhook;
    const edition = hash("sha256", sealed, "base64url");
    const known = this.entries.get(id);
    const entry = known?.edition === edition ? known : { edition, token: null, request: null };
    if (entry.token && this.clock.elapsed() < entry.token.renewAt) return entry.token.value;
    this.entries.set(id, entry);
    entry.request ??= this.request(target, client, tls).then((result) => {
      // After a failed renewal the old token serves until it ends.
      const token = "value" in result ? result : entry.token;
      if (this.entries.peek(id) === entry) this.entries.set(id, { edition, token, request: null });
      return token && (token === result || this.clock.elapsed() < token.endsAt) ? token : result;
    });
    const result = await entry.request;
    return "value" in result ? result.value : result;
  }

  /** A late refusal of an earlier token leaves its successor alone. */
  drop(webhookId: string, value: string): void {
    const entry = this.entries.peek(webhookId);
    if (entry?.token?.value === value) entry.token = null;
  }

  private async request(target: Target, client: OAuthClient, tls?: TlsProfile): Promise<Token | TokenFailure> {
    const destination = parseHttpUrl(client.tokenUrl);
    const askedAt = this.clock.elapsed();
    const { response, error } = await this.sender.send({
      ...tokenRequestOf(client),
      destination,
      tls,
      timeoutMs: target.timeoutSeconds * 1000,
      allowHttp: false,
      workspaceId: target.webhook.workspaceId,
    });
    const failed = (cause: string): string => `No OAuth2 token from ${new URL(destination.origin).host}. ${cause}`;
    if (!response) return { message: failed(error?.message ?? ""), retryAfterMs: null };
    const token = readToken(response, askedAt);
    if (typeof token !== "string") return token;

    const said = refusedCertificate(target, response, this.clock.now()) ?? maskSecrets(target, token);
    const quoted = said
      .replace(/[\s\p{Cc}]+/gu, " ")
      .trim()
      .slice(0, QUOTED_LENGTH)
      .toWellFormed();
    return {
      message: failed(`The token URL responded with ${response.status}${quoted && `: ${quoted.replace(/\.$/, "")}`}.`),
      retryAfterMs: parseRetryAfter(response.headers["retry-after"], this.clock.now()),
    };
  }
}
