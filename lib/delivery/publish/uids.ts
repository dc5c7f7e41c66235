import type { Stores } from "@/db/stores";
import type { EventDraft } from "./event-rows";

function slotOf({ workspaceId, uid }: Pick<EventDraft, "workspaceId" | "uid">): string {
  return `${workspaceId}\n${uid}`;
}

/** Which of the uids in one group of publishes are taken. */
export class UsedUids {
  private readonly slots = new Set<string>();

  static async load(stores: Stores, drafts: readonly EventDraft[]): Promise<UsedUids> {
    const byWorkspace = new Map<string, string[]>();
    for (const { workspaceId, uid } of drafts) {
      if (uid === undefined) continue;
      const uids = byWorkspace.get(workspaceId) ?? [];
      byWorkspace.set(workspaceId, uids);
      uids.push(uid);
    }
    const used = new UsedUids();
    for (const [workspaceId, uids] of byWorkspace) {
      for (const uid of (await stores.events.idsOfUids(workspaceId, uids)).keys())
        used.slots.add(slotOf({ workspaceId, uid }));
    }
    return used;
  }

  /**
   * Takes the uids of all of the drafts and gives -1, or takes none and gives the index of the first that is taken.
   * A draft that repeats an event by its idempotency key makes no new one, and so needs no uid.
   */
  take(drafts: readonly EventDraft[], isRepeat: (draft: EventDraft) => boolean): number {
    let keysBySlot: Map<string, string | undefined> | undefined;
    for (const [index, draft] of drafts.entries()) {
      if (draft.uid === undefined || isRepeat(draft)) continue;
      const slot = slotOf(draft);
      keysBySlot ??= new Map();
      if (draft.idempotencyKey !== undefined && keysBySlot.get(slot) === draft.idempotencyKey) continue;
      if (this.slots.has(slot) || keysBySlot.has(slot)) return index;
      keysBySlot.set(slot, draft.idempotencyKey);
    }
    for (const slot of keysBySlot?.keys() ?? []) this.slots.add(slot);
    return -1;
  }
}
