import type { Database } from "@/db/database";
import type { WebhookRow } from "@/db/stores/webhooks";
import type { AuthInput, TlsInput } from "@/lib/contracts/destination";
import type { AttemptError } from "@/lib/contracts/operations/deliveries";
import type { Clock } from "../clock";
import type { HttpUrl } from "../network";
import type { Credentials } from "../registry/credentials";
import type { VersionedFormat } from "../registry/format-version";
import type { Destination, Target } from "../registry/target";
import type { Sender, SendResponse } from "../send";
import type { Turns } from "../shares/turns";

// What every kind of destination provides. A kind is one folder beside this file, and one entry in `kinds.ts`.

export interface DestinationKind {
  /** The field of a request that asks for this kind. */
  readonly field: "url" | "inbox" | "pull";
  /** Whether the loop sends its deliveries. Otherwise they wait until a consumer asks. */
  readonly isPushed: boolean;
  /** Why a webhook of this kind cannot become one of another, if it cannot. */
  readonly whyFixed?: string;
  isKindOf(webhook: WebhookRow): boolean;
  /** Validates an edit, without I/O. Throws a `Problem` that names the field. */
  configure(edit: DestinationEdit): Configured;
  open(webhook: WebhookRow, credentials: Credentials, format: VersionedFormat): Destination;
  createCarrier(services: CarrierServices, sender: Sender): Carrier;
}

/** The part of the delivery services that carriers work with. */
export interface CarrierServices {
  database: Database;
  registry: { targets(webhookIds: Iterable<string>): Promise<Map<string, Target>> };
  clock: Clock;
  turns: Turns;
  report(error: unknown, doing: string): void;
}

interface DestinationInput {
  url?: string;
  inbox?: boolean;
  pull?: boolean;
  auth?: AuthInput | null;
  tls?: TlsInput | null;
  rate_limit?: number | null;
}

export interface DestinationEdit {
  input: DestinationInput;
  /** The webhook before the edit; null for a new one. */
  before: Target | null;
  /** Its format and custom headers after the edit. */
  format: VersionedFormat;
  headers: Readonly<Record<string, string>>;
  now: number;
}

export type DestinationColumns = Pick<WebhookRow, "inboxStatus" | "pullTokenHash" | "certificateExpiresAt">;

export interface UrlToCheck {
  /** The field that holds it. */
  path: string;
  url: HttpUrl;
  allowHttp: boolean;
}

/** What to store. A column that is left out is null. */
export interface Configured {
  credentials: Pick<Credentials, "url" | "hasSecretPath" | "oauth" | "tls">;
  columns: Partial<DestinationColumns>;
  /** The guard must accept these before the webhook is saved. */
  urlsToCheck?: UrlToCheck[];
  /** For the response to a creation. */
  shownOnce?: { pull_token: string };
}

/** A signed request, without the webhook's custom headers. The carrier may take both over. */
export interface OutgoingRequest {
  deliveryId: string;
  type: string;
  headers: Record<string, string>;
  body: Buffer;
}

/** Makes the attempts of one kind of destination, for the whole process. */
export interface Carrier {
  /** Never rejects for something that the receiver did. */
  deliver(target: Target, request: OutgoingRequest): Promise<Outcome>;
  close?(): Promise<void>;
}

/** What the scheduler and the recorder go by. They know no status codes. */
export interface Verdict {
  /** `timeout` and `overload` are failures that more requests at once would make worse. */
  result: "success" | "failure" | "timeout" | "overload";
  /** The receiver wants no more, and the webhook is to be disabled. */
  gone: boolean;
  retryable: boolean;
  /** How long the receiver asked to be left alone. */
  retryAfterMs: number | null;
  /** It objected only to the pace. */
  tooFast: boolean;
}

export interface Outcome {
  verdict: Verdict;
  durationMs: number;
  error: AttemptError | null;
  /** For the log, with its echoes of secrets masked. */
  response: SendResponse | null;
}

const SUCCESS: Verdict = { result: "success", gone: false, retryable: false, retryAfterMs: null, tooFast: false };

export function success(durationMs: number, response: SendResponse | null = null): Outcome {
  return { verdict: SUCCESS, durationMs, error: null, response };
}

/** A failure without a response, which follows the retry schedule. */
export function failure(durationMs: number, error: AttemptError, verdict: Partial<Verdict> = {}): Outcome {
  return { verdict: { ...SUCCESS, result: "failure", retryable: true, ...verdict }, durationMs, error, response: null };
}
