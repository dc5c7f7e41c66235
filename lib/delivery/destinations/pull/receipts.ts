import { randomBytes } from "node:crypto";
import { LIMITS } from "@/lib/contracts/limits";
import type { AttemptError } from "@/lib/contracts/operations/deliveries";
import type { Target } from "../../registry/target";
import { maskSecrets } from "../echo";

/** A test has one attempt, so its id is enough. */
export const TEST_TICKET = "test";

/** More than is kept, so that the cut does not go through a secret before it is masked. */
const READ_OF_REASON = 5_000;

interface Receipt {
  deliveryId: string;
  ticket: string;
}

export function newTicket(): string {
  return randomBytes(9).toString("hex");
}

export function receiptOf({ deliveryId, ticket }: Receipt): string {
  return `${deliveryId}.${ticket}`;
}

/** Any text gives one. What Hookline did not hand out matches no lease. */
export function readReceipt(text: string): Receipt {
  const [deliveryId = "", ...rest] = text.split(".");
  return { deliveryId, ticket: rest.join(".") };
}

export function consumerError(target: Target, reason: string | null | undefined): AttemptError {
  const kept = reason && maskSecrets(target, reason.slice(0, READ_OF_REASON)).slice(0, LIMITS.failureReasonLength);
  const said = kept ? `: ${kept.replaceAll("\0", "").toWellFormed().replace(/\.$/, "")}` : "";
  return { code: "consumer", message: `The consumer reported a failure${said}.` };
}
