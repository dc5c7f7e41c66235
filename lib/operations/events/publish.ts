import { isBuiltInType, typeKeyOf } from "@/lib/contracts/event-patterns";
import { storedChannels } from "@/lib/contracts/labels";
import {
  eventsPublish,
  eventsPublishBatch,
  type NewEvent,
  type PublishedEvent,
} from "@/lib/contracts/operations/events";
import { eventsPublishRaw } from "@/lib/contracts/operations/unlisted";
import { invalidField } from "@/lib/contracts/problem";
import type { EventDraft } from "@/lib/delivery/publish/event-rows";
import { bytesHeldBy } from "@/lib/json";
import { type Context, implement, type Implementation } from "../context";
import { builtInType } from "../event-types/built-in";
import { enforceSchemas } from "../event-types/enforce-schemas";
import { workspaceToWrite } from "../reach";
import { presentPublished } from "./present";
import { measureEvent } from "./size";

const MEASURED_BYTES_PER_TURN = 1024 * 1024;

/** Gives what goes before a field's name in an error about the event at this index. */
type PathOf = (index: number) => string;

type GivenEvent = NewEvent & Pick<EventDraft, "rawBody">;

async function draftsOf(context: Context, events: GivenEvent[], pathOf: PathOf): Promise<EventDraft[]> {
  const workspaceIds = new Map<string | undefined, string>();
  const drafts: EventDraft[] = [];
  let bytesSincePause = 0;
  const isBound = context.actor.workspaceId !== null;
  for (const event of events) {
    if (bytesSincePause > MEASURED_BYTES_PER_TURN) {
      await context.services.turns.next(context.owner);
      bytesSincePause = 0;
    }
    const { type, data } = event;
    const workspace = event.workspace ?? undefined;
    const metadata = event.metadata ?? undefined;
    const idempotencyKey = event.idempotency_key ?? undefined;
    const path = pathOf(drafts.length);
    if (isBuiltInType(typeKeyOf(type)) && (await builtInType(context.services, type))) {
      throw invalidField(`${path}type`, `${type} is raised by Hookline itself, and cannot be published.`);
    }
    const dataBytes = measureEvent(path ? path.slice(0, -1) : "The event", data.text, metadata);
    bytesSincePause += dataBytes + (metadata ? bytesHeldBy(metadata) : 0);
    const workspaceId =
      workspaceIds.get(workspace) ?? (await workspaceToWrite(context, workspace, `${path}workspace`)).id;
    workspaceIds.set(workspace, workspaceId);
    drafts.push({
      workspaceId,
      type,
      origin: "published",
      data: data.text,
      dataBytes,
      metadata,
      rawBody: event.rawBody,
      channels: storedChannels(event.channels) ?? undefined,
      uid: event.uid ?? undefined,
      idempotencyKey,
      isBound,
    });
  }
  return drafts;
}

async function publish(context: Context, events: GivenEvent[], pathOf: PathOf): Promise<PublishedEvent[]> {
  const drafts = await draftsOf(context, events, pathOf);
  await enforceSchemas(context.services, drafts, pathOf);
  const result = await context.services.publisher.publish(drafts);
  if ("conflictAt" in result) {
    if (result.isUid)
      throw invalidField(`${pathOf(result.conflictAt)}uid`, "Another event in this workspace has this id.", "conflict");
    const message = "This key was already used for an event with another type, data or metadata.";
    throw invalidField(`${pathOf(result.conflictAt)}idempotency_key`, message, "idempotency_conflict");
  }
  if (result.repeated) context.status = 200;
  return result.events.map(presentPublished);
}

export const publishOne: Implementation = implement(eventsPublish, async (event, context) => {
  const [published] = await publish(context, [event], () => "");
  return published as PublishedEvent;
});

export const publishRaw: Implementation = implement(eventsPublishRaw, async (input, context) => {
  const { body: text, content_type: contentType, ...event } = input;
  measureEvent("The event", text);
  const [published] = await publish(context, [{ ...event, rawBody: { text, contentType } }], () => "");
  return published as PublishedEvent;
});

export const publishBatch: Implementation = implement(eventsPublishBatch, async (batch, context) => {
  const { events, idempotency_key: batchKey } = batch;
  if (batchKey) events.forEach((event, index) => (event.idempotency_key ??= `${batchKey}:${index}`));
  return { data: await publish(context, events, (index) => `events.${index}.`) };
});
