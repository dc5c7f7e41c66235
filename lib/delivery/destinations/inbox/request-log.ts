import type { Row } from "@/db/schema";
import type { Stores } from "@/db/stores";
import type { CarrierServices } from "../destination";

/** A commit takes no more requests once it has this many, or this much of their bodies. */
const GROUP = { requests: 50, length: 1024 * 1024 };

interface Waiting {
  request: Row<"inboxRequests">;
  resolve(): void;
  reject(error: unknown): void;
}

/** Writes what the inboxes receive. A workspace's requests that arrive together share a commit, which takes one turn. */
export class RequestLog {
  private readonly lines = new Map<string, Waiting[]>();

  constructor(private readonly services: Pick<CarrierServices, "database" | "turns">) {}

  /** Resolves once the request is stored. */
  add(workspaceId: string, request: Row<"inboxRequests">): Promise<void> {
    return new Promise((resolve, reject) => {
      const line = this.lines.get(workspaceId) ?? [];
      line.push({ request, resolve, reject });
      if (!this.lines.has(workspaceId)) void this.commitAll(workspaceId, line);
    });
  }

  private async commitAll(workspaceId: string, line: Waiting[]): Promise<void> {
    const { database, turns } = this.services;
    this.lines.set(workspaceId, line);
    while (line.length > 0) {
      await turns.run(workspaceId, async () => {
        const group = takeGroup(line);
        try {
          await database.transaction((stores) =>
            store(
              stores,
              group.map(({ request }) => request),
            ),
          );
          for (const { resolve } of group) resolve();
        } catch (error) {
          for (const { reject } of group) reject(error);
        }
      });
    }
    this.lines.delete(workspaceId);
  }
}

/** Leaves out those whose event was erased while they were on their way. */
async function store({ queue, inbox }: Stores, requests: Row<"inboxRequests">[]): Promise<void> {
  const deliveries = await queue.lock(requests.flatMap(({ deliveryId }) => deliveryId ?? []));
  const erased = new Set(deliveries.filter(({ erasedAt }) => erasedAt !== null).map(({ id }) => id));
  await inbox.add(requests.filter(({ deliveryId }) => !erased.has(deliveryId ?? "")));
}

function takeGroup(line: Waiting[]): Waiting[] {
  let count = 0;
  let length = 0;
  for (const { request } of line) {
    length += request.body.length;
    if (++count === GROUP.requests || length >= GROUP.length) break;
  }
  return line.splice(0, count);
}
