import type { QueuedDelivery, QueueRead } from "@/db/engine";
import type { Stores } from "@/db/stores";
import type { PullLease } from "@/db/stores/pulls";
import { toTimestamp } from "@/lib/contracts/fields";
import { LIMITS } from "@/lib/contracts/limits";
import type { PulledDelivery } from "@/lib/contracts/operations/pull";
import { sign } from "../../courier";
import { Packer } from "../../loop/parcels";
import type { Target } from "../../registry/target";
import type { DeliveryServices } from "../../services";
import { SLICE_MS } from "../../shares/turns";
import { newTicket, receiptOf, TEST_TICKET } from "./receipts";

// Consumers of one webhook may pull from any process, so no process owns it as it owns a lane. A pull reads and signs
// what is due, and then leases what is still free, under the lock that every writer of the webhook's queue takes.

interface PullRequest {
  limit: number;
  leaseMs: number;
  /** How far ahead to look for a retry, when nothing is due now. */
  waitMs: number;
}

export interface HandedOut {
  deliveries: PulledDelivery[];
  /** When to look again, if no signal comes first. */
  againInMs: number;
}

interface Candidate {
  queued: QueuedDelivery;
  trigger: PullLease["trigger"];
}

type Held = Pick<PullLease, "deliveryId" | "trigger">;

/** An ordered webhook has one delivery out at a time. Redeliveries go beside it. */
function isHeldUp({ webhook }: Target, held: readonly Held[]): boolean {
  return webhook.ordered && held.some(({ trigger }) => trigger === "automatic");
}

async function findDue(
  { database, clock, registry }: DeliveryServices,
  target: Target,
  request: PullRequest,
): Promise<{ due: Candidate[]; nextDueAt: number }> {
  const { id: webhookId, ordered } = target.webhook;
  const held = await database.stores.pulls.held(webhookId);
  const limit = Math.min(request.limit, LIMITS.leasesPerWebhook - held.length);
  if (limit <= 0) return { due: [], nextDueAt: Infinity };
  const except = held.map(({ deliveryId }) => deliveryId);
  const reads: QueueRead[] = [{ webhookId, mode: "manual", limit, except }];
  if (!isHeldUp(target, held))
    reads.push({ webhookId, mode: ordered ? "first" : "due", limit: ordered ? 1 : limit, except });
  const now = clock.now();
  const by = now + Math.ceil(request.waitMs);
  const times = { by, firstAttemptsBy: Math.max(by, Math.ceil(registry.order.micros / 1000)) };
  const [manual = [], automatic = []] = await database.stores.queue.read(reads, times);

  const due = new Map<string, Candidate>(manual.map((queued) => [queued.id, { queued, trigger: "manual" }]));
  let nextDueAt = Infinity;
  for (const queued of automatic) {
    // A first attempt is due whatever the wall clock says.
    const dueAt = queued.scheduleUsed === 0 ? now : (queued.nextAttemptAt ?? now);
    if (dueAt > now) nextDueAt = Math.min(nextDueAt, dueAt);
    else if (!due.has(queued.id)) due.set(queued.id, { queued, trigger: "automatic" });
  }
  return { due: [...due.values()].slice(0, limit), nextDueAt };
}

/** In lower case, as a Node.js receiver gets them, so that code which looks one up by name works on these too. */
function pulledHeaders(target: Target, signed: Readonly<Record<string, string>>): Record<string, string> {
  const headers: Record<string, string> = {};
  for (const some of [signed, target.headers]) for (const name in some) headers[name.toLowerCase()] = some[name] ?? "";
  return headers;
}

/** The oldest test on offer. It goes out alone, so that its consumer gets to it before the test's time is up. */
async function takeTest({ database, clock }: DeliveryServices, target: Target): Promise<PulledDelivery | null> {
  const test = await database.stores.pulls.takeTest(target.webhook.id, clock.now());
  if (!test) return null;
  return {
    delivery_id: test.deliveryId,
    event_type: test.type,
    receipt: receiptOf({ deliveryId: test.deliveryId, ticket: TEST_TICKET }),
    expires_at: toTimestamp(test.expiresAt),
    headers: pulledHeaders(target, test.headers),
    body: test.body,
  };
}

/** Signs as many as fit into one response. */
async function prepare(
  services: DeliveryServices,
  target: Target,
  due: readonly Candidate[],
  leaseMs: number,
): Promise<Map<PullLease, PulledDelivery>> {
  const { id: webhookId, workspaceId } = target.webhook;
  const packer = new Packer(services);
  const ticket = newTicket();
  const expiresAt = services.clock.now() + leaseMs;
  const customBytes = JSON.stringify(target.headers).length;
  const prepared = new Map<PullLease, PulledDelivery>();
  let bytes = 0;
  let sliceEnd = performance.now() + SLICE_MS;
  for (const { queued, trigger } of due) {
    if (bytes >= LIMITS.pollResponseBytes) break;
    if (performance.now() >= sliceEnd) {
      await services.turns.next(workspaceId);
      sliceEnd = performance.now() + SLICE_MS;
    }
    const parcel = await packer.pack(queued, trigger, target);
    if (!parcel) continue;
    const { begun, request } = sign(target, parcel, services.clock.now());
    const lease: PullLease = { ...begun, webhookId, trigger, ticket, expiresAt };
    prepared.set(lease, {
      delivery_id: queued.id,
      event_type: queued.type,
      receipt: receiptOf(lease),
      expires_at: toTimestamp(expiresAt),
      headers: pulledHeaders(target, request.headers),
      body: request.body.toString(),
    });
    bytes += request.body.length + begun.requestHeaders.length + customBytes;
  }
  return prepared;
}

/** Leaves out what another process has leased, or moved on, since it was read. */
async function leaseFree(stores: Stores, target: Target, wanted: PullLease[], now: number): Promise<PullLease[]> {
  const [health] = await stores.health.lock([target.webhook.id]);
  if (!health) return [];
  const held = await stores.pulls.held(target.webhook.id);
  const taken = new Set(held.map(({ deliveryId }) => deliveryId));
  const heldUp = isHeldUp(target, held);
  const rows = new Map(
    (await stores.queue.lock(wanted.map(({ deliveryId }) => deliveryId))).map((row) => [row.id, row]),
  );
  const free = wanted.filter(({ deliveryId, trigger, attemptCount, scheduleUsed }) => {
    const row = rows.get(deliveryId);
    if (taken.has(deliveryId) || row?.attemptCount !== attemptCount || row.erasedAt !== null) return false;
    return trigger === "manual" || (!heldUp && row.status === "pending" && row.scheduleUsed === scheduleUsed);
  });
  await stores.together([
    () => stores.pulls.lease(free),
    () => stores.health.save([{ ...health, consumerSeenAt: now }]),
  ]);
  return free;
}

/** Leases what is due to a consumer. A disabled webhook gives only its tests. */
export async function handOut(services: DeliveryServices, target: Target, request: PullRequest): Promise<HandedOut> {
  const { database, clock, turns } = services;
  const test = await takeTest(services, target);
  if (test || target.webhook.disabledReason !== null) return { deliveries: test ? [test] : [], againInMs: Infinity };
  const { due, nextDueAt } = await findDue(services, target, request);
  if (due.length === 0) return { deliveries: [], againInMs: nextDueAt - clock.now() };

  const prepared = await prepare(services, target, due, request.leaseMs);
  const lease = (stores: Stores): Promise<PullLease[]> => leaseFree(stores, target, [...prepared.keys()], clock.now());
  await turns.next(target.webhook.workspaceId);
  const leased = await database.transaction(lease, { lockWait: "brief" });
  return { deliveries: leased.flatMap((one) => prepared.get(one) ?? []), againInMs: 0 };
}
