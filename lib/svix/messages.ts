import { createHash } from "node:crypto";
import { z } from "zod";
import { timeField } from "@/lib/contracts/fields";
import { LIMITS } from "@/lib/contracts/limits";
import type { InputOf } from "@/lib/contracts/operation";
import { eventsErase, eventsGet, eventsPublish, type PublishedEvent } from "@/lib/contracts/operations/events";
import { eventsPublishRaw, type TimelineEvent, timelineEvents } from "@/lib/contracts/operations/unlisted";
import { isRawJson, type RawJson } from "@/lib/json";
import { applicationIn, withApplication } from "./applications";
import { namesField } from "./endpoint-fields";
import { listReply, pageFields, stretchOf } from "./paging";
import { flag, NO_CONTENT, ok, route, type SvixRequest, type SvixRoute, unsupported } from "./route";

export const MESSAGE = "/app/{app}/msg/{message}";

const NO_RETENTION = "Set retention_days on the workspace.";

const messageIn = z.strictObject({
  eventType: z.string(),
  payload: z.custom<RawJson>((value) => isRawJson(value) && value.text.startsWith("{"), "Must be an object."),
  eventId: z.string().nullish(),
  channels: namesField,
  application: applicationIn.nullish(),
  transformationsParams: z
    .strictObject({
      rawPayload: z.string().nullish(),
      headers: z.strictObject({ "content-type": z.string().optional() }).nullish(),
    })
    .nullish(),
  payloadRetentionPeriod: unsupported(NO_RETENTION, 90),
  payloadRetentionHours: unsupported(NO_RETENTION),
  tags: unsupported(),
  deliverAt: unsupported(),
});
type MessageIn = z.output<typeof messageIn>;

/** What lists of messages and of attempts share. */
export const timelineQuery = z.strictObject({
  ...pageFields,
  channel: z.string().optional(),
  event_types: z.string().optional(),
  before: timeField.optional(),
  after: timeField.optional(),
  with_content: flag(true),
  tag: unsupported(),
});

export function timelineInput(
  workspace: string,
  query: z.output<typeof timelineQuery>,
): InputOf<typeof timelineEvents> & ReturnType<typeof stretchOf> {
  const { limit, iterator, before, after, channel, with_content } = query;
  // Given only a start, Svix gives the page that follows it, and `prevIterator` leads on to newer ones.
  const fromStart = iterator === undefined && before === undefined && after !== undefined;
  const timeOf = (time: number | undefined): string | undefined =>
    time === undefined ? undefined : new Date(time).toISOString();
  return {
    ...stretchOf({ limit, iterator: fromStart ? "-" : iterator, order: "descending" }),
    workspace,
    channel,
    types: query.event_types?.split(","),
    since: timeOf(after === undefined ? undefined : after + 1),
    until: timeOf(before),
    with_content,
  };
}

type Message = Pick<TimelineEvent, "id" | "type" | "uid" | "channels" | "created_at" | "data"> &
  Partial<Pick<TimelineEvent, "erased_at">>;

export function presentMessage({ id, type, uid, channels, created_at, data, erased_at }: Message): object {
  return {
    id,
    eventId: uid,
    eventType: type,
    payload: data === undefined ? {} : erased_at ? { expired: true } : data,
    channels: channels.length > 0 ? channels : null,
    timestamp: created_at,
  };
}

/** Svix sets no limit on a key's length. */
function shortKey(key: string | undefined): string | undefined {
  return key && key.length > LIMITS.idempotencyKeyLength ? createHash("sha256").update(key).digest("hex") : key;
}

function publish(request: SvixRequest<unknown, MessageIn>, data: RawJson): Promise<PublishedEvent> {
  const { path, body, call } = request;
  const event = {
    workspace: path.app,
    type: body.eventType,
    data,
    uid: body.eventId,
    channels: body.channels,
    idempotency_key: shortKey(request.idempotencyKey),
  };
  const contentType = body.transformationsParams?.headers?.["content-type"];
  const text = body.transformationsParams?.rawPayload ?? request.exactText ?? data.text;
  if (text === data.text && contentType === undefined) return call(eventsPublish, event);
  return call(eventsPublishRaw, { ...event, body: text, content_type: contentType });
}

export const messageRoutes: SvixRoute[] = [
  route({
    method: "POST",
    path: "/app/{app}/msg",
    operation: eventsPublish,
    query: z.strictObject({ with_content: flag(true) }),
    body: messageIn,
    rawFields: ["payload"],
    exactField: "payload",
    fields: {
      type: "eventType",
      data: "payload",
      uid: "eventId",
      body: "transformationsParams.rawPayload",
      content_type: "transformationsParams.headers.content-type",
    },
    // The event holds the key.
    isRepeatable: () => true,
    async handle(request) {
      const { query, body } = request;
      const raw = body.transformationsParams?.rawPayload;
      // A raw payload that is JSON is the event's data too, for filters, searches and other formats.
      const data = (raw && (await request.readJson(raw))) || body.payload;
      const { id, type, created_at } = await withApplication(request, body.application, () => publish(request, data));
      const message = { id, type, created_at, uid: body.eventId ?? null, channels: body.channels ?? [] };
      return { status: 202, body: presentMessage(query.with_content ? { ...message, data } : message) };
    },
  }),
  route({
    method: "GET",
    path: "/app/{app}/msg",
    operation: timelineEvents,
    query: timelineQuery,
    async handle({ path, query, call }) {
      const input = timelineInput(path.app, query);
      return listReply(input, await call(timelineEvents, input), presentMessage);
    },
  }),
  route({
    method: "GET",
    path: MESSAGE,
    operation: eventsGet,
    query: z.strictObject({ with_content: flag(true) }),
    async handle({ path, query, call }) {
      const event = await call(eventsGet, { workspace: path.app, id: path.message });
      return ok(presentMessage(query.with_content ? event : { ...event, data: undefined }));
    },
  }),
  route({
    method: "DELETE",
    path: `${MESSAGE}/content`,
    operation: eventsErase,
    async handle({ path, call }) {
      const { id } = await call(eventsGet, { workspace: path.app, id: path.message });
      await call(eventsErase, { id });
      return NO_CONTENT;
    },
  }),
];
