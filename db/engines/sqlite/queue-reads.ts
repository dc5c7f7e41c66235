import type { Database, Statement } from "better-sqlite3";
import type { DueTimes, QueuedDelivery, QueueRead } from "../../engine";
import { eventIdOf } from "../../ids";
import { QUEUE_ORDERS, QUEUED_FIELDS } from "../queue-sql";
import type { Durability } from "./log-sync";

/** Up to this many ids are left out by a search of their text, which costs far less than making a table of them. */
const FEW_IDS = 24;

/**
 * SQLite plans a statement again whenever a bare parameter gets a value that might change the plan, which takes eight
 * times as long as running it. So each parameter here is inside an expression.
 */
const WEBHOOK = "(:webhookId || '')";

type Select = Statement<[object], unknown[]>;

/** The two rows are in the order of `QUEUED_FIELDS`. better-sqlite3 takes longer to make an object than to find a row. */
function toQueuedDelivery(delivery: unknown[], event: unknown[]): QueuedDelivery {
  return {
    id: delivery[0],
    webhookId: delivery[1],
    formatVersion: delivery[2],
    attemptCount: delivery[3],
    scheduleUsed: delivery[4],
    nextAttemptAt: delivery[5],
    type: event[0],
    origin: event[1],
    createdAt: event[2],
    bytes: event[3],
    metadata: event[4],
    data: event[5],
  } satisfies Record<keyof QueuedDelivery, unknown> as QueuedDelivery;
}

export function prepareQueueReads(
  connection: Database,
  durability: Durability,
): (reads: readonly QueueRead[], due: DueTimes) => QueuedDelivery[][] {
  function prepare(mode: QueueRead["mode"]): { few: Select; many: Select } {
    const { index, condition, order } = QUEUE_ORDERS[mode];
    const without = (isWanted: string): Select =>
      connection
        .prepare<[object], unknown[]>(
          `select ${QUEUED_FIELDS.delivery} from deliveries d indexed by ${index}
          where d.webhook_id = ${WEBHOOK} and ${condition("+:dueBy", "+:firstAttemptsBy", WEBHOOK)} and ${isWanted}
          order by ${order} limit +:limit`,
        )
        .raw();
    return {
      few: without("instr(:except, d.id) = 0"),
      many: without("d.id not in (select value from json_each(:except))"),
    };
  }
  const selects = { due: prepare("due"), first: prepare("first"), manual: prepare("manual") };
  // An event that is not on the disk yet is left out. Its publish wakes the loop once it is.
  const selectEvent = connection
    .prepare<[string, number], unknown[]>(`select ${QUEUED_FIELDS.event} from events e where e.id = ? and e.rowid <= ?`)
    .raw();

  // One transaction takes the file's lock once. An event that goes to several webhooks is read once, too.
  return connection.transaction((reads: readonly QueueRead[], { by: dueBy, firstAttemptsBy }: DueTimes) => {
    const events = new Map<string, unknown[] | undefined>();
    return reads.map(({ mode, webhookId, limit, except }) => {
      const select = selects[mode][except.length <= FEW_IDS ? "few" : "many"];
      const rows = select.all({ webhookId, limit, dueBy, firstAttemptsBy, except: JSON.stringify(except) });
      return rows.flatMap((delivery) => {
        const eventId = eventIdOf(delivery[0] as string);
        const event = events.get(eventId) ?? selectEvent.get(eventId, durability.lastSyncedEvent);
        events.set(eventId, event);
        return event ? toQueuedDelivery(delivery, event) : [];
      });
    });
  });
}
