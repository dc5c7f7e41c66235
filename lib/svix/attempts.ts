import { z } from "zod";
import type { InputOf } from "@/lib/contracts/operation";
import {
  deliveriesEraseResponse,
  deliveriesGet,
  deliveriesRedeliver,
  type Delivery,
} from "@/lib/contracts/operations/deliveries";
import {
  catalogueGet,
  deliveriesCreate,
  type TimelineAttempt,
  timelineAttempts,
  timelineDeliveries,
  type TimelineDelivery,
  webhooksCount,
} from "@/lib/contracts/operations/unlisted";
import { webhooksRecover, webhooksTest } from "@/lib/contracts/operations/webhooks";
import { notFound } from "@/lib/contracts/problem";
import { rawJson, wholeList } from "@/lib/json";
import { newSvixId } from "./applications";
import { endpointIdOf, endpointPresenter } from "./endpoint-fields";
import { ENDPOINT, webhookOf } from "./endpoints";
import { MESSAGE, presentMessage, timelineInput, timelineQuery } from "./messages";
import { listReply, pageFields, stretchOf } from "./paging";
import { flag, NO_CONTENT, ok, route, type SvixReply, type SvixRequest, type SvixRoute, unsupported } from "./route";

/** Svix numbers them in this order. */
const STATUSES = ["success", "pending", "fail", "sending"] as const;
type Status = (typeof STATUSES)[number];

const DELIVERIES: Record<Status, Pick<InputOf<typeof timelineDeliveries>, "status" | "attempted">> = {
  success: { status: "succeeded" },
  pending: { status: "pending", attempted: false },
  fail: { status: "failed" },
  sending: { status: "pending", attempted: true },
};
/** An attempt is logged when it has ended. */
const OUTCOMES = { success: "succeeded", pending: "none", fail: "failed", sending: "none" } as const;
const JUST_ONE = { limit: 1, ascending: true, reversed: false, with_content: false };
const PING = { type: "svix.ping", data: rawJson('{"success":true}') };

/** It allows statuses beyond the four, and Hookline has none. The SDKs set it. */
const expanded_statuses = flag(false);
const statusField = z
  .enum(["0", "1", "2", "3"], "Must be 0, 1, 2 or 3.")
  .transform((digit) => STATUSES[Number(digit)] as Status)
  .optional();

const attemptsQuery = timelineQuery.extend({
  status: statusField,
  status_code_class: z
    .enum(["0", "100", "200", "300", "400", "500"], "Must be 0, 100, 200, 300, 400 or 500.")
    .optional(),
  expanded_statuses,
  with_msg: unsupported("Get the message by its msgId.", "false", "False"),
});

function presentStatus(statusText: Status): object {
  return { status: STATUSES.indexOf(statusText), statusText };
}

/** Svix's two lists name a delivery that waits for a retry differently. */
function presentProgress({ status, attempt_count, next_attempt_at }: Delivery, retrying: Status): object {
  const waiting = attempt_count > 0 ? retrying : "pending";
  const statusText = ({ succeeded: "success", failed: "fail", pending: waiting } as const)[status];
  return { ...presentStatus(statusText), nextAttempt: next_attempt_at };
}

/** Where there is no body, Svix has the reason why no response came, or a word for one that was erased. */
function responseTextOf({ response_body: body, status_code, error }: TimelineAttempt): string {
  if (body === undefined) return "{}";
  return body ?? (status_code === null ? (error?.message ?? "") : "EXPUNGED");
}

function presentAttempt(attempt: TimelineAttempt): object {
  const { delivery_id, number, status_code, error } = attempt;
  return {
    id: `atmpt_${delivery_id.slice("dlv_".length)}_${number}`,
    msgId: attempt.event_id,
    endpointId: endpointIdOf(attempt.webhook),
    url: attempt.url,
    response: responseTextOf(attempt),
    responseStatusCode: status_code ?? 0,
    responseDurationMs: attempt.duration_ms,
    ...presentStatus(error ? "fail" : "success"),
    triggerType: attempt.trigger === "manual" ? 1 : 0,
    timestamp: attempt.started_at,
  };
}

async function listAttempts(
  { path, query, call }: SvixRequest<z.output<typeof attemptsQuery>>,
  scope: { webhook?: string; event?: string },
): Promise<SvixReply> {
  const input = timelineInput(path.app, query);
  const outcome = query.status && OUTCOMES[query.status];
  const status_class = query.status_code_class && Number(query.status_code_class) / 100;
  return listReply(input, await call(timelineAttempts, { ...input, ...scope, outcome, status_class }), presentAttempt);
}

async function attemptOf({ path, call }: SvixRequest): Promise<TimelineAttempt> {
  const [, delivery, number] = /^atmpt_([0-9a-z]{30})_(\d{1,9})$/.exec(path.attempt) ?? [];
  if (delivery === undefined) throw notFound("attempt", path.attempt);
  const attempt = { delivery_id: `dlv_${delivery}`, number: Number(number) };
  const input = { ...JUST_ONE, with_content: true, workspace: path.app, event: path.message, attempt };
  return (await call(timelineAttempts, input)).data[0] as TimelineAttempt;
}

export const attemptRoutes: SvixRoute[] = [
  route({
    method: "GET",
    path: "/app/{app}/attempt/endpoint/{endpoint}",
    operation: timelineAttempts,
    query: attemptsQuery,
    handle: (request) => listAttempts(request, { webhook: request.path.endpoint }),
  }),
  route({
    method: "GET",
    path: "/app/{app}/attempt/msg/{message}",
    operation: timelineAttempts,
    query: attemptsQuery.extend({ endpoint_id: z.string().optional() }),
    handle: (request) => listAttempts(request, { event: request.path.message, webhook: request.query.endpoint_id }),
  }),
  route({
    method: "GET",
    path: `${MESSAGE}/attempt/{attempt}`,
    operation: timelineAttempts,
    query: z.strictObject({ expanded_statuses }),
    handle: async (request) => ok(presentAttempt(await attemptOf(request))),
  }),
  route({
    method: "DELETE",
    path: `${MESSAGE}/attempt/{attempt}/content`,
    operation: deliveriesEraseResponse,
    async handle(request) {
      const { delivery_id: id, number } = await attemptOf(request);
      await request.call(deliveriesEraseResponse, { id, number });
      return NO_CONTENT;
    },
  }),
  route({
    method: "GET",
    path: `${ENDPOINT}/msg`,
    operation: timelineDeliveries,
    query: timelineQuery.extend({ status: statusField, expanded_statuses }),
    async handle({ path, query, call }) {
      const input = timelineInput(path.app, query);
      const filter = query.status && DELIVERIES[query.status];
      const found = await call(timelineDeliveries, { ...input, ...filter, webhook: path.endpoint });
      return listReply(input, found, (row) => ({
        ...(row.event && presentMessage(row.event)),
        ...presentProgress(row, "sending"),
      }));
    },
  }),
  route({
    method: "GET",
    path: `${MESSAGE}/endpoint`,
    operation: timelineDeliveries,
    query: z.strictObject(pageFields),
    async handle({ path, query, call }) {
      const stretch = stretchOf({ ...query, order: "ascending" });
      const input = { ...stretch, workspace: path.app, event: path.message, with_content: false };
      const found = await call(timelineDeliveries, input);
      const data = await wholeList(found.data);
      const present = await endpointPresenter(
        call,
        data.flatMap(({ webhook }) => webhook ?? []),
      );
      const presentRow = (row: TimelineDelivery): object => ({
        ...(row.webhook && present(row.webhook)),
        metadata: undefined,
        ...presentProgress(row, "fail"),
      });
      return listReply(stretch, { ...found, data }, presentRow);
    },
  }),
  route({
    method: "POST",
    path: `${MESSAGE}/endpoint/{endpoint}/resend`,
    operation: deliveriesRedeliver,
    async handle({ path: { app, message, endpoint }, call }) {
      const scope = { workspace: app, event: message, webhook: endpoint };
      const [delivery] = (await call(timelineDeliveries, { ...JUST_ONE, ...scope })).data;
      await (delivery ? call(deliveriesRedeliver, { id: delivery.id }) : call(deliveriesCreate, scope));
      return { status: 202, body: {} };
    },
  }),
  route({
    method: "POST",
    path: `${ENDPOINT}/recover`,
    operation: webhooksRecover,
    body: z.strictObject({ since: z.string(), until: z.string().nullish() }),
    async handle(request) {
      const { since, until } = request.body;
      // Svix sends again what has failed, whether or not a retry is waiting, and nothing else.
      const which = { since, until: until ?? undefined, include_pending: true, include_missed: false };
      await request.call(webhooksRecover, { ...which, id: (await webhookOf(request)).id });
      const task = { id: newSvixId("qtask"), status: "running", task: "endpoint.recover" };
      return { status: 202, body: { ...task, updatedAt: new Date().toISOString() } };
    },
  }),
  route({
    method: "POST",
    path: `${ENDPOINT}/send-example`,
    operation: webhooksTest,
    body: z.strictObject({ eventType: z.string(), exampleIndex: unsupported("The first example is sent.", 0) }),
    fields: { event_type: "eventType", name: "eventType" },
    async handle(request) {
      const { body, call } = request;
      const { id } = await webhookOf(request);
      const isPing = body.eventType === PING.type;
      const type = isPing ? PING.type : (await call(catalogueGet, { name: body.eventType })).name;
      const test = await call(webhooksTest, { id, event_type: type, data: isPing ? PING.data : undefined });
      const { event_id, created_at, attempts } = await call(deliveriesGet, { id: test.delivery_id });
      // The request is read, and not the event, because a portal link may read only that.
      const data = (await request.readJson(attempts[0]?.request.body ?? "")) || undefined;
      return ok(presentMessage({ id: event_id, type, created_at, uid: null, channels: [], data }));
    },
  }),
  route({
    method: "GET",
    path: `${ENDPOINT}/stats`,
    operation: webhooksCount,
    query: z.strictObject({ since: z.string().optional(), until: z.string().optional() }),
    fields: { since: "query.since", until: "query.until" },
    async handle(request) {
      const counts = await request.call(webhooksCount, { ...request.query, id: (await webhookOf(request)).id });
      const { succeeded: success, failed: fail, pending, retrying } = counts;
      // A delivery that waits for a retry is already counted, by its failed attempts.
      return ok({ success, fail, pending: pending - retrying, sending: 0, canceled: 0 });
    },
  }),
];
