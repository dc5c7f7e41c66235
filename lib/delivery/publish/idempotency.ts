import { isDeepStrictEqual } from "node:util";
import type { Stores } from "@/db/stores";
import type { EventRow } from "@/db/stores/events";
import { typeKeyOf } from "@/lib/contracts/event-patterns";
import { type EventDraft, parseMetadata } from "./event-rows";

type Keyed = { workspaceId: string; idempotencyKey?: string | null };

function slotOf({ workspaceId, idempotencyKey }: Keyed): string {
  return `${workspaceId}\n${idempotencyKey}`;
}

function sameContent(draft: EventDraft, other: EventDraft | EventRow): boolean {
  const metadata = "id" in other ? parseMetadata(other.metadata) : other.metadata;
  return (
    draft.data === other.data &&
    typeKeyOf(draft.type) === typeKeyOf(other.type) &&
    isDeepStrictEqual({ ...draft.metadata }, { ...metadata })
  );
}

/** The events that already hold the idempotency keys of one group of publishes. */
export class UsedKeys {
  private readonly events = new Map<string, EventRow>();

  static async load(stores: Stores, drafts: readonly EventDraft[]): Promise<UsedKeys> {
    const keysByWorkspace = new Map<string, string[]>();
    for (const { workspaceId, idempotencyKey } of drafts) {
      if (idempotencyKey === undefined) continue;
      const keys = keysByWorkspace.get(workspaceId) ?? [];
      keysByWorkspace.set(workspaceId, keys);
      keys.push(idempotencyKey);
    }
    const used = new UsedKeys();
    for (const [workspaceId, keys] of keysByWorkspace) {
      for (const event of await stores.events.findByIdempotencyKeys(workspaceId, keys)) used.remember(event);
    }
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
