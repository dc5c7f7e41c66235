import { deliveryIdOf, idBoundary, newId } from "@/db/ids";
import type { EventRow } from "@/db/stores/events";
import { matchesType } from "@/lib/contracts/event-patterns";
import { LIMITS } from "@/lib/contracts/limits";
import { eventsListen, type SignedRequest } from "@/lib/contracts/operations/listen";
import { messageOf } from "@/lib/delivery/courier";
import { implement, type Implementation } from "../context";
import { workspaceToRead } from "../reach";
import { requireFormat } from "../webhooks/checks";
import { advance, type Position, SCAN_ROWS } from "./position";

/** Reading and signing pause after this much, with each event counted as at least a part of it. */
const TURN = { bytes: 256 * 1024, leastOfEvent: 8 * 1024 };

interface Listener {
  /** Of no webhook. Some formats put it in the request. */
  webhookId: string;
  position: Position;
}

export const listenToEvents: Implementation = implement(eventsListen, async (input, context) => {
  const { services } = context;
  const { stores } = services.database;
  const workspace = await workspaceToRead(context, input.workspace);
  const formatName = input.format ?? workspace.format ?? services.registry.settings.default_format;
  const format = await requireFormat(services, formatName);
  const secret = input.secret ?? format.generateSecret();
  const signer = format.signer(secret);

  function sign(event: EventRow, webhookId: string): SignedRequest {
    const message = messageOf({ id: deliveryIdOf(event.id, webhookId), webhookId, workspaceId: workspace.id }, event);
    const body = format.body(message);
    const timestamp = Math.floor(services.clock.now() / 1000);
    const signing = { message, body: Buffer.from(body), signer, previousSigner: null, timestamp, attempt: 1 };
    return { event_id: event.id, event_type: event.type, headers: format.headers(signing), body };
  }

  const answer = await services.polls.run<Listener, SignedRequest>(context, input, {
    workspaceId: workspace.id,
    kind: "events",
    start: ({ afterEventId }) => ({ webhookId: newId("wh"), position: { floor: afterEventId, given: [] } }),
    async read({ webhookId, position: from }, settledBefore) {
      let count = 0;
      let bytes = 0;
      const { fresh, position, rest } = advance(from, await stores.feeds.events(workspace.id, from.floor, SCAN_ROWS), {
        keyOf: (event) => event.id,
        isWanted: (event) =>
          event.origin !== "test" && matchesType(input.events ?? ["*"], event.typeKey, event.origin === "built_in"),
        hasRoomFor: (event) => ++count <= input.limit && (bytes += event.dataBytes) <= LIMITS.pollResponseBytes,
        settledBefore: idBoundary("evt", settledBefore),
      });
      const items: SignedRequest[] = [];
      let turnBytes = 0;
      for (const { id, dataBytes } of fresh) {
        if (turnBytes >= TURN.bytes) await services.turns.next(workspace.id);
        turnBytes = (turnBytes >= TURN.bytes ? 0 : turnBytes) + Math.max(dataBytes, TURN.leastOfEvent);
        const event = await stores.events.get(id);
        if (event && event.erasedAt === null) items.push(sign(event, webhookId));
      }
      return { state: { webhookId, position }, items, rest };
    },
  });
  const { name, timeout_seconds } = format.definition;
  return {
    ...answer,
    workspace: workspace.id,
    format: name,
    secret,
    public_key: format.publicKey(secret),
    timeout_seconds,
  };
});
