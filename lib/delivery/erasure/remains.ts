import type { AttemptRow, DeliveryRow } from "@/db/stores/queue";

// What is left of a delivery and its attempts once their event's data is erased.

/** A pending one ends, and so does any redelivery that was asked for. */
export function erasedDelivery(before: DeliveryRow, erasedAt: number): DeliveryRow {
  const after = { ...before, manualRequests: 0, erasedAt };
  if (before.status !== "pending") return after;
  return { ...after, status: "failed", nextAttemptAt: null, cancelledAt: erasedAt, cancelReason: "erased" };
}

/**
 * An error message without what it quotes from the receiver, which may repeat the event's data: a redirect's address or
 * a consumer's reason. Mail and built-in events get only this, because they cannot be called back.
 */
export function withoutQuote({ errorCode, errorMessage }: Pick<AttemptRow, "errorCode" | "errorMessage">): string {
  const message = errorMessage ?? "";
  if (errorCode === "consumer") return message.replace(/: .*/s, ".");
  return errorCode === "http_status" ? message.replace(/ Location: .*/s, "") : message;
}

/** For an attempt that was under way during the erasure. `ErasureStore` leaves the same of a stored one. */
export function erasedAttempt(log: AttemptRow): AttemptRow {
  return {
    ...log,
    errorMessage: log.errorMessage && withoutQuote(log),
    requestHeaders: "{}",
    responseHeaders: log.responseHeaders && "{}",
    responseBody: null,
    responseTruncated: false,
  };
}
