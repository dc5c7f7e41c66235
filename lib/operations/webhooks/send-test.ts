import type { Stores } from "@/db/stores";
import { Tally } from "@/db/stores/tally";
import { describeBytes, LIMITS } from "@/lib/contracts/limits";
import { webhooksTest } from "@/lib/contracts/operations/webhooks";
import { Problem } from "@/lib/contracts/problem";
import { errorOf, type FinishedAttempt, type Parcel, succeeded } from "@/lib/delivery/courier";
import { type EventDraft, newDeliveryRow, newEventRow } from "@/lib/delivery/publish/event-rows";
import { planRecording, recordAttempts } from "@/lib/delivery/record/record-attempts";
import type { Target } from "@/lib/delivery/registry/target";
import { Budget } from "@/lib/delivery/shares/budget";
import { SideLine } from "@/lib/delivery/shares/side-line";
import type { Turns } from "@/lib/delivery/shares/turns";
import { type Context, implement, type Implementation, type Services, type TestSends } from "../context";
import { presentResponse } from "../deliveries/present";
import { sampleOf } from "../event-types/sample";
import { measureEvent } from "../events/size";
import { reachWebhook } from "../reach";

const MINUTE_MS = 60_000;
/** What a test holds besides its data. */
const SOCKET_BYTES = 64 * 1024;

export function testSendShares(turns: Turns): TestSends {
  const name = `the ${describeBytes(LIMITS.testBytesInFlight)} of test sends that may be in flight`;
  return { memory: new Budget({ name, total: LIMITS.testBytesInFlight }), commits: new SideLine(turns) };
}

async function countTest({ database, clock }: Services, webhookId: string): Promise<void> {
  const now = clock.now();
  const { used, resetsAt } = await database.stores.throttles.count(`test ${webhookId}`, now, MINUTE_MS);
  if (used <= LIMITS.testsPerMinute) return;
  throw new Problem("rate_limited", `A webhook takes at most ${LIMITS.testsPerMinute} tests a minute.`, {
    retryAfterSeconds: Math.ceil((resetsAt - now) / 1000),
  });
}

/** Makes the attempt, and writes the delivery together with its result, so the loop never sees it pending. */
async function sendAndRecord(context: Context, target: Target, draft: EventDraft): Promise<FinishedAttempt> {
  const { services } = context;
  const { registry, courier, database, clock } = services;
  const { format, webhook } = target;
  const event = { ...newEventRow(draft, { micros: await registry.sync(), now: clock.now() }), deliveryCount: 1 };
  const delivery = newDeliveryRow(event, { webhookId: webhook.id, formatVersion: format.version }, event.createdAt);
  const parcel: Parcel = { ...delivery, ...event, deliveryId: delivery.id, trigger: "test", bodyFormat: format };
  const attempting = courier.attempt(target, parcel);
  context.stopCounting();
  const attempt = await attempting;

  const plan = await planRecording(services, [webhook.id]);
  const record = async (stores: Stores): Promise<void> => {
    await reachWebhook(context, webhook.id, stores);
    const tally = new Tally();
    tally.count(delivery, "pending", 1);
    await stores.events.insert([event]);
    await stores.queue.enqueue([delivery]);
    await recordAttempts(stores, plan, [attempt], tally);
  };
  // Tests that time out together must not take every connection, or all commit in one step.
  await services.testSends.commits.run(webhook.workspaceId, () => database.transaction(record, { lockWait: "brief" }));
  database.signal({ kind: "history", workspaceIds: [webhook.workspaceId] });
  return attempt;
}

export const sendTest: Implementation = implement(webhooksTest, async (input, context) => {
  const { services } = context;
  await services.registry.sync();
  const target = await services.registry.targetOf(await reachWebhook(context, input.id));
  const { format, webhook } = target;
  const type = input.event_type ?? format.definition.test_event_type;
  const data = input.data?.text ?? (await sampleOf(services, type, format.definition));
  const dataBytes = measureEvent("The event", data);
  const draft = { workspaceId: webhook.workspaceId, type, origin: "test", data, dataBytes } as const;
  const attempt = await services.testSends.memory.use(webhook.workspaceId, dataBytes + SOCKET_BYTES, async () => {
    await countTest(services, webhook.id);
    return sendAndRecord(context, target, draft);
  });
  return {
    success: succeeded(attempt),
    delivery_id: attempt.log.deliveryId,
    status_code: attempt.log.statusCode,
    duration_ms: attempt.log.durationMs,
    error: errorOf(attempt.log),
    response: presentResponse(attempt.log),
  };
});
