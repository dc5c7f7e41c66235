import type { Stores } from "@/db/stores";
import { LIMITS } from "@/lib/contracts/limits";
import type { Target } from "../registry/target";
import type { DeliveryServices } from "../services";
import { Budget } from "../shares/budget";

/** Long work on stored deliveries goes in steps, which all workspaces share. */
export class QueueWork {
  private readonly underWay = new Budget({
    name: `the ${LIMITS.recoveries} recoveries, cancellations and erasures that may be under way`,
    total: LIMITS.recoveries,
    line: { length: 1_000, waitMs: 30_000 },
  });
  /** Each step holds a connection. A workspace has one step at a time, however many recoveries it runs. */
  private readonly steps = new Budget({
    name: "the steps of recoveries",
    total: 2,
    line: { length: Infinity, waitMs: 60_000 },
  });

  constructor(readonly services: DeliveryServices) {}

  /** Takes steps from the id `start` on, each of which gives the id to go on after, or null at the end. */
  walk(workspaceId: string, start: string, step: (after: string) => Promise<string | null>): Promise<void> {
    return this.underWay.use(workspaceId, 1, async () => {
      for (let after: string | null = start; after !== null;) {
        const from: string = after;
        after = await this.steps.use(workspaceId, 1, () => this.services.turns.run(workspaceId, () => step(from)));
      }
    });
  }

  /** One step that changes the queue. */
  async write<Result>({ webhook }: Target, work: (stores: Stores) => Promise<Result>): Promise<Result> {
    const { database } = this.services;
    const result = await database.transaction(work);
    database.signal({ kind: "due", webhookIds: [webhook.id] });
    database.signal({ kind: "history", workspaceIds: [webhook.workspaceId] });
    return result;
  }
}
