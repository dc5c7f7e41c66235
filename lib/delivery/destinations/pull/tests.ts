import { setTimeout as sleep } from "node:timers/promises";
import type { AttemptError } from "@/lib/contracts/operations/deliveries";
import type { Target } from "../../registry/target";
import { type CarrierServices, failure, type Outcome, type OutgoingRequest, success } from "../destination";

/** The acknowledgement may reach another process, so a test looks for it, less and less often. */
const LOOK_AFTER_MS = { first: 20, longest: 500 };

function silenceError(wasPulled: boolean, seconds: number): AttemptError {
  return wasPulled
    ? {
        code: "not_acknowledged",
        message: `A consumer pulled the test, but did not acknowledge it within ${seconds} s.`,
      }
    : { code: "not_pulled", message: `No consumer pulled the test within ${seconds} s. Start one, and test again.` };
}

/** Offers a test ahead of the webhook's queue, and waits until a consumer has acknowledged it or the time is up. */
export async function offerTest(services: CarrierServices, target: Target, request: OutgoingRequest): Promise<Outcome> {
  const { database, clock, turns } = services;
  const { pulls } = database.stores;
  const { id: webhookId, workspaceId } = target.webhook;
  const { deliveryId, type, headers } = request;
  const timeoutMs = Math.round(target.timeoutSeconds * 1000);
  const startedAt = performance.now();
  const tookMs = (): number => performance.now() - startedAt;

  const content = { type, headers, body: request.body.toString(), reason: null };
  await pulls.offerTest({ webhookId, deliveryId, state: "offered", expiresAt: clock.now() + timeoutMs, ...content });
  database.signal({ kind: "due", webhookIds: [webhookId] });
  for (let pauseMs = LOOK_AFTER_MS.first; tookMs() < timeoutMs; pauseMs *= 1.5) {
    await sleep(Math.min(pauseMs, LOOK_AFTER_MS.longest), undefined, { ref: false });
    await turns.next(workspaceId);
    if (!(await pulls.isTestOpen(webhookId, deliveryId))) break;
  }
  const test = await pulls.removeTest(webhookId, deliveryId);
  if (test?.state === "succeeded") return success(tookMs());
  if (test?.state === "failed") return failure(tookMs(), { code: "consumer", message: test.reason ?? "" });
  return failure(tookMs(), silenceError(test?.state === "pulled", target.timeoutSeconds));
}
