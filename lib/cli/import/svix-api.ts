// Svix's HTTP API, as both sides of an import speak it: Svix itself, and Hookline below /svix.
import { z } from "zod";
import { retryAfterSeconds } from "@/lib/client/answer";
import { reasonOf } from "@/lib/client/connection";
import { sleep } from "@/lib/client/retry";
import { isJsonError, type JsonPath, parseJson, stringifyJson } from "@/lib/json";
import { EXIT } from "../failure";
import { clip } from "../terminal";

const TIMEOUT_MS = 30_000;
const FIRST_WAIT_MS = 250;
const LONGEST_BACKOFF_MS = 5_000;
const LONGEST_RETRY_AFTER_MS = 600_000;
/** Without Retry-After these take about two minutes, which outlasts a limit that is counted by the minute. */
const RATE_LIMIT_RETRIES = 30;
/** Until a server has responded once, the address is more likely wrong than the network. */
const FIRST_CONTACT_RETRIES = 2;
/** When this many requests in a row use up their retries, the server is at fault and not the items. */
const FAILURES_IN_A_ROW = 3;
const PAGE_SIZE = 250;
/** Schemas stay text, so that their numbers keep every digit. */
const SCHEMAS: JsonPath[] = [["schemas"], ["data", "*", "schemas"]];

/** One request failed. The import goes on with the next item. */
export class RequestError extends Error {
  override readonly name = "RequestError";

  constructor(
    message: string,
    /** Null when no response came. */
    readonly status: number | null = null,
    /** The fields of the body that a 422 names. */
    readonly fields: string[] = [],
  ) {
    super(message);
  }

  get isPassing(): boolean {
    const { status } = this;
    return status === null || status === 408 || status === 429 || (status >= 500 && status !== 501);
  }
}

/** No further request can succeed. */
export class ImportStopped extends Error {
  override readonly name = "ImportStopped";

  constructor(
    message: string,
    readonly exitCode: number,
  ) {
    super(message);
  }
}

export interface SvixApiOptions {
  name: "Svix" | "Hookline";
  /** Without `/api/v1`. */
  url: string;
  /** Where the user gave the URL. */
  urlSetting: string;
  token: string;
  /** After a 5xx or a lost connection. */
  retries: number;
  /** The statuses that mean that the token will not do, and what to tell the user then. */
  denial: { statuses: number[]; advice: string };
  onWait(message: string): void;
}

const errorBody = z.object({
  detail: z.union([z.string(), z.array(z.object({ loc: z.array(z.unknown()), msg: z.string() }))]),
});

function parse(text: string): unknown {
  try {
    return parseJson(text, { rawAt: SCHEMAS, maxDepth: Infinity });
  } catch (error) {
    if (isJsonError(error)) return undefined;
    throw error;
  }
}

export class SvixApi {
  private hasResponded = false;
  private failuresInARow = 0;
  /** A rate limit is the whole token's, so every request waits for it. */
  private pausedUntil = 0;

  constructor(private readonly options: SvixApiOptions) {}

  async get<Body>(path: string, shape: z.ZodType<Body>): Promise<Body> {
    return this.send("GET", path, undefined, shape);
  }

  /** Every page of a list. */
  async list<Item>(path: string, item: z.ZodType<Item>, query: Record<string, string> = {}): Promise<Item[]> {
    const shape = z.object({ data: z.array(item), done: z.boolean(), iterator: z.string().nullish() });
    const search = new URLSearchParams({ ...query, limit: String(PAGE_SIZE) });
    const items: Item[] = [];
    for (const seen = new Set<string>(); ;) {
      const { data, done, iterator } = await this.get(`${path}?${search}`, shape);
      items.push(...data);
      if (done) return items;
      if (!iterator || seen.has(iterator)) throw new RequestError(`${this.options.name}'s list ${path} does not end.`);
      seen.add(iterator);
      search.set("iterator", iterator);
    }
  }

  /** A list that the import cannot go on without. */
  async listOrStop<Item>(path: string, item: z.ZodType<Item>, query?: Record<string, string>): Promise<Item[]> {
    try {
      return await this.list(path, item, query);
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      const message = `${error.message} Check ${this.options.urlSetting}.`;
      throw new ImportStopped(message, error.isPassing ? EXIT.unreachable : EXIT.failed);
    }
  }

  /** Only for requests that do no harm when they arrive twice. */
  async send<Body>(method: string, path: string, body: unknown, shape: z.ZodType<Body>): Promise<Body> {
    const { name } = this.options;
    const parsed = shape.safeParse(await this.withRetries(method, path, body));
    if (parsed.success) return parsed.data;
    throw new RequestError(`${name}'s response to ${method} ${path} is not what Svix's API gives.`, 200);
  }

  private async withRetries(method: string, path: string, body: unknown): Promise<unknown> {
    const { name, retries, denial, onWait } = this.options;
    const tries = { limited: 0, failed: 0 };
    for (;;) {
      while (performance.now() < this.pausedUntil) await sleep(this.pausedUntil - performance.now());
      const { output, error, retryAfterMs = 0 } = await this.attempt(method, path, body);
      if (!error || !error.isPassing) {
        this.failuresInARow = 0;
        if (error && denial.statuses.includes(error.status ?? 0)) {
          throw new ImportStopped(`${error.message} ${denial.advice}`, EXIT.failed);
        }
        if (error) throw error;
        return output;
      }

      const isLimited = error.status === 429;
      const earlier = isLimited ? tries.limited++ : tries.failed++;
      const allowed = isLimited ? RATE_LIMIT_RETRIES : this.hasResponded ? retries : FIRST_CONTACT_RETRIES;
      if (retryAfterMs > LONGEST_RETRY_AFTER_MS) {
        throw new ImportStopped(`${name} asks to wait ${Math.ceil(retryAfterMs / 60_000)} minutes.`, EXIT.unreachable);
      }
      if (earlier >= allowed) {
        throw ++this.failuresInARow < FAILURES_IN_A_ROW ? error : new ImportStopped(error.message, EXIT.unreachable);
      }
      const backoffMs = Math.min(FIRST_WAIT_MS * 2 ** earlier, LONGEST_BACKOFF_MS) * (1 - Math.random() / 4);
      const waitMs = Math.max(backoffMs, retryAfterMs);
      if (waitMs >= 1_000) onWait(`${error.message} Trying again in ${Math.round(waitMs / 1_000)} s.`);
      if (isLimited) this.pausedUntil = Math.max(this.pausedUntil, performance.now() + waitMs);
      else await sleep(waitMs);
    }
  }

  private async attempt(
    method: string,
    path: string,
    body: unknown,
  ): Promise<{ output?: unknown; error?: RequestError; retryAfterMs?: number }> {
    const { name, url, token } = this.options;
    let response: Response;
    let text: string;
    try {
      response = await fetch(`${url}/api/v1${path}`, {
        method,
        headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
        body: body === undefined ? undefined : stringifyJson(body),
        // Only the server that the user named gets requests.
        redirect: "manual",
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      text = await response.text();
    } catch (cause) {
      return { error: new RequestError(`${name} could not be reached at ${url}${reasonOf(cause)}.`) };
    }
    this.hasResponded = true;
    if (response.ok) return { output: parse(text) };
    return {
      error: this.errorOf(response.status, text),
      retryAfterMs: (retryAfterSeconds(response.headers) ?? 0) * 1_000,
    };
  }

  private errorOf(status: number, text: string): RequestError {
    const { name, token } = this.options;
    const detail = errorBody.safeParse(parse(text)).data?.detail ?? (status < 400 ? "It redirects elsewhere" : "");
    const reason =
      typeof detail === "string" ? detail : detail.map(({ loc, msg }) => `${loc.slice(1).join(".")}: ${msg}`).join(" ");
    // A server may repeat the token that it refuses.
    const shown = clip(reason.replaceAll(token, "***"), 400).replace(/\.$/, "");
    const fields = typeof detail === "string" ? [] : detail.map(({ loc }) => String(loc[1]));
    return new RequestError(`${name} responded ${status}${shown && `: ${shown}`}.`, status, fields);
  }
}
