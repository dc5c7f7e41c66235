import { eventIdOf } from "@/db/ids";
import type { AttemptRow } from "@/db/stores/queue";
import type { AttemptError, AttemptTrigger } from "@/lib/contracts/operations/deliveries";
import type { EventOrigin } from "@/lib/contracts/operations/events";
import type { Message } from "@/lib/formats";
import type { Carrier, CarrierServices, Outcome, OutgoingRequest, Verdict } from "./destinations/destination";
import { KINDS } from "./destinations/kinds";
import { parseMetadata } from "./publish/event-rows";
import { parseRawBody } from "./publish/raw-body";
import type { VersionedFormat } from "./registry/format-version";
import { type Destination, isInOverlap, type Target } from "./registry/target";
import type { Sender } from "./send";

/** A delivery with all that its next attempt needs. */
export interface Parcel {
  deliveryId: string;
  trigger: AttemptTrigger;
  origin: EventOrigin;
  attemptCount: number;
  scheduleUsed: number;
  type: string;
  createdAt: number;
  metadata: string | null;
  data: string;
  /** Gives the body. Headers and signature always follow the target's present format. */
  bodyFormat: VersionedFormat;
}

/** What is kept of an attempt while it is under way. It holds no payload, so that is in memory only once. */
interface BegunAttempt
  extends
    Pick<Parcel, "deliveryId" | "trigger" | "origin" | "type" | "attemptCount" | "scheduleUsed">,
    Pick<AttemptRow, "startedAt" | "formatVersion" | "requestHeaders"> {}

export interface FinishedAttempt {
  target: Target;
  /** The delivery as it stood when the attempt began. */
  parcel: Pick<Parcel, "origin" | "type" | "attemptCount" | "scheduleUsed">;
  /** Its number is settled when it is recorded. */
  log: AttemptRow;
  finishedAt: number;
  verdict: Verdict;
  /** How long to leave the receiver alone. */
  retryAfterMs: number | null;
  /** The receiver only asked for a slower pace, and the format does not count that as a failure of the delivery. */
  throttled: boolean;
}

/** What people are told of a failure: a failed attempt, or a pull webhook that nobody pulls. */
export interface Failure extends Pick<FinishedAttempt, "target" | "finishedAt"> {
  /** `deliveryId` is empty when no delivery failed. */
  log: Pick<AttemptRow, "deliveryId" | "statusCode" | "errorCode" | "errorMessage">;
}

/** So that "Retry-After: 0" cannot make a throttled delivery spin. */
const SHORTEST_THROTTLE_MS = 1_000;

export function succeeded(attempt: FinishedAttempt): boolean {
  return attempt.verdict.result === "success";
}

/** An attempt to an address that the webhook has since left says nothing about its receiver. */
export function wentToPresentAddress(attempt: FinishedAttempt, present: Target): boolean {
  return attempt.target.destination.address === present.destination.address;
}

export function errorOf(log: Pick<AttemptRow, "errorCode" | "errorMessage">): AttemptError | null {
  return log.errorCode === null ? null : { code: log.errorCode, message: log.errorMessage ?? "" };
}

export function messageOf(
  delivery: { id: string; webhookId: string; workspaceId: string },
  event: { type: string; createdAt: number; metadata: string | null; data: string },
): Message {
  return {
    eventId: eventIdOf(delivery.id),
    deliveryId: delivery.id,
    webhookId: delivery.webhookId,
    workspace: delivery.workspaceId,
    createdAt: event.createdAt,
    type: event.type,
    metadata: parseMetadata(event.metadata),
    data: event.data,
    rawBody: parseRawBody(event.metadata),
  };
}

/** Begins an attempt: builds its request and signs it. */
export function sign(
  target: Target,
  parcel: Parcel,
  startedAt: number,
): { begun: BegunAttempt; request: OutgoingRequest } {
  const { webhook, format } = target;
  const { deliveryId, trigger, origin, type, attemptCount, scheduleUsed, bodyFormat } = parcel;
  const message = messageOf({ id: deliveryId, webhookId: webhook.id, workspaceId: webhook.workspaceId }, parcel);
  const body = Buffer.from(bodyFormat.body(message));
  const headers = format.headers({
    message,
    body,
    signer: target.signer,
    previousSigner: isInOverlap(target, startedAt) ? target.previousSigner : null,
    timestamp: Math.floor(startedAt / 1000),
    attempt: attemptCount + 1,
  });
  const requestHeaders = JSON.stringify(Object.assign({}, headers, target.maskedHeaders));
  const formatVersion = bodyFormat.version;
  return {
    begun: { deliveryId, trigger, origin, type, attemptCount, scheduleUsed, startedAt, formatVersion, requestHeaders },
    request: { deliveryId, type, headers, body },
  };
}

export function finish(target: Target, begun: BegunAttempt, outcome: Outcome, finishedAt: number): FinishedAttempt {
  const { verdict, error, response } = outcome;
  // No column counts throttled attempts. They are among those outside the schedule, as redeliveries are.
  const hasAllowance = begun.attemptCount - begun.scheduleUsed < target.format.definition.throttled_retries;
  const throttled = verdict.tooFast && verdict.retryAfterMs !== null && hasAllowance;
  return {
    target,
    parcel: begun,
    finishedAt,
    verdict,
    retryAfterMs: throttled ? Math.max(verdict.retryAfterMs ?? 0, SHORTEST_THROTTLE_MS) : verdict.retryAfterMs,
    throttled,
    log: {
      deliveryId: begun.deliveryId,
      number: begun.attemptCount + 1,
      trigger: begun.trigger,
      startedAt: begun.startedAt,
      durationMs: Math.round(outcome.durationMs),
      statusCode: response?.status ?? null,
      errorCode: error?.code ?? null,
      errorMessage: error?.message.replaceAll("\0", "") ?? null,
      formatVersion: begun.formatVersion,
      requestUrl: target.shownUrl,
      requestHeaders: begun.requestHeaders,
      responseHeaders: response && JSON.stringify(response.headers),
      responseBody: response?.body ?? null,
      responseTruncated: response?.truncated ?? false,
    },
  };
}

interface CourierServices extends CarrierServices {
  activity: { emit(name: "attempted", attempt: FinishedAttempt): void };
}

/** Makes one attempt, with the carrier of the webhook's kind of destination. Tests and retries alike. */
export class Courier {
  private readonly carriers: ReadonlyMap<Destination["kind"], Carrier>;

  constructor(
    private readonly services: CourierServices,
    sender: Sender,
  ) {
    this.carriers = new Map(KINDS.map((kind) => [kind, kind.createCarrier(services, sender)]));
  }

  attempt(target: Target, parcel: Parcel): Promise<FinishedAttempt> {
    const { clock, activity } = this.services;
    const { begun, request } = sign(target, parcel, clock.now());
    return (this.carriers.get(target.destination.kind) as Carrier).deliver(target, request).then((outcome) => {
      const attempt = finish(target, begun, outcome, clock.now());
      activity.emit("attempted", attempt);
      return attempt;
    });
  }

  async close(): Promise<void> {
    for (const carrier of this.carriers.values()) await carrier.close?.();
  }
}
