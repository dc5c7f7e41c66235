import { isDeepStrictEqual } from "node:util";
import type { Stores } from "@/db/stores";
import type { EventRow } from "@/db/stores/events";
import { typeKeyOf } from "@/lib/contracts/event-patterns";
import { type EventDraft, metadataTextOf, parseChannels, parseMetadata } from "./event-rows";
import { parseRawBody } from "./raw-body";

type Keyed = { workspaceId: string; idempotencyKey?: string | null };

function slotOf({ workspaceId, idempotencyKey }: Keyed): string {
  return `${workspaceId}\n${idempotencyKey}`;
}

function contentBytes(draft: EventDraft): number {
  return draft.dataBytes + Buffer.byteLength(metadataTextOf(draft) ?? "");
}

function sameContent(draft: EventDraft, other: EventDraft | EventRow): boolean {
  if (typeKeyOf(draft.type) !== typeKeyOf(other.type)) return false;
  // Nothing is left to compare with. It counts as a repeat, so that a late retry does not bring the data back.
  if ("id" in other && other.erasedAt !== null) return true;
  const metadata = "id" in other ? parseMetadata(other.metadata) : other.metadata;
  const rawBody = "id" in other ? parseRawBody(other.metadata) : other.rawBody;
  const channels = "id" in other ? parseChannels(other.channels) : other.channels;
  return (
    draft.data === other.data &&
    draft.rawBody?.text === rawBody?.text &&
    draft.uid === (other.uid ?? undefined) &&
    isDeepStrictEqual(new Set(draft.channels), new Set(channels)) &&
    isDeepStrictEqual({ ...draft.metadata }, { ...metadata })
  );
}

/** The events that already hold the idempotency keys of one group of publishes. */
export class UsedKeys {
  private readonly events = new Map<string, EventRow>();

  static async load(stores: Stores, drafts: readonly EventDraft[]): Promise<UsedKeys> {
    const keysByWorkspace = new Map<string, string[]>();
    const sizes = new Map<string, number>();
    for (const draft of drafts) {
      const { workspaceId, idempotencyKey } = draft;
      if (idempotencyKey === undefined) continue;
      sizes.set(slotOf(draft), Math.max(sizes.get(slotOf(draft)) ?? 0, contentBytes(draft)));
      const keys = keysByWorkspace.get(workspaceId) ?? [];
      keysByWorkspace.set(workspaceId, keys);
      keys.push(idempotencyKey);
    }
    // Nearly every key is new, so one query for all of them spares most workspaces a query of their own.
    if (keysByWorkspace.size > 2) {
      const known = await stores.events.knownIdempotencyKeys([...keysByWorkspace.values()].flat());
      for (const [id, keys] of keysByWorkspace) if (!keys.some((key) => known.has(key))) keysByWorkspace.delete(id);
    }
    const used = new UsedKeys();
    const comparable: string[] = [];
    for (const [workspaceId, keys] of keysByWorkspace) {
      for (const event of await stores.events.findByIdempotencyKeys(workspaceId, keys)) {
        // One that is larger than every draft with its key differs from them all, and is not read.
        if (event.bytes > (sizes.get(slotOf(event)) ?? 0)) used.remember({ ...event, data: "" });
        else comparable.push(event.id);
      }
    }
    for (const event of await stores.events.getMany(comparable)) used.remember(event);
    return used;
  }

  remember(event: EventRow): void {
    if (event.idempotencyKey !== null) this.events.set(slotOf(event), event);
  }

  firstOf(draft: EventDraft): EventRow | undefined {
    return draft.idempotencyKey === undefined ? undefined : this.events.get(slotOf(draft));
  }

  /** The index of the first draft whose key belongs to other content, stored or in the same batch; else -1. */
  findConflict(drafts: readonly EventDraft[]): number {
    const earlier = new Map<string, EventDraft>();
    return drafts.findIndex((draft) => {
      if (draft.idempotencyKey === undefined) return false;
      const first = this.firstOf(draft) ?? earlier.get(slotOf(draft));
      if (!first) earlier.set(slotOf(draft), draft);
      return first !== undefined && !sameContent(draft, first);
    });
  }
}
