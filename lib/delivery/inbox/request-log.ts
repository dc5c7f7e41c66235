import { setImmediate as nextTurn } from "node:timers/promises";
import type { Database } from "@/db/database";
import type { Row } from "@/db/schema";

/** Writes what the inboxes receive. Requests that arrive together share a commit, so a burst costs others little. */
export class RequestLog {
  private waiting: Row<"inboxRequests">[] = [];
  private nextCommit: Promise<void> | undefined;
  private lastCommit: Promise<unknown> = Promise.resolve();

  constructor(private readonly database: Database) {}

  /** Resolves once the request is stored. */
  add(request: Row<"inboxRequests">): Promise<void> {
    this.waiting.push(request);
    if (!this.nextCommit) {
      this.nextCommit = this.lastCommit.then(() => nextTurn()).then(() => this.commit());
      this.lastCommit = this.nextCommit.catch(() => {});
    }
    return this.nextCommit;
  }

  private commit(): Promise<void> {
    const requests = this.waiting.splice(0);
    this.nextCommit = undefined;
    return this.database.transaction((stores) => stores.inbox.add(requests));
  }
}
