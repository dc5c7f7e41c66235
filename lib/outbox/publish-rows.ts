import type { OutboxRow, Outcomes } from "@/db/outbox/statements";
import { type Actor, keyActor } from "@/lib/auth/actor";
import { describeBytes, LIMITS } from "@/lib/contracts/limits";
import { eventBodyLimit, eventsPublish, eventsPublishBatch } from "@/lib/contracts/operations/events";
import { invalidField, isProblem, Problem, type ProblemCode } from "@/lib/contracts/problem";
import { isJsonError, parseInSteps, type Steps } from "@/lib/json";
import { ownerOf, Ticket } from "@/lib/operations/admission";
import type { Services } from "@/lib/operations/context";
import { invoke } from "@/lib/operations/invoke";

/** The largest row that is read: what one publish over HTTP may have. */
export const ROW_BYTES: number = eventBodyLimit.bytes;

/** A round ends after this long, well before PostgreSQL would take its open transaction for a frozen process's. */
const ROUND_MS = 2_000;
const REASON_LENGTH = 1_000;
/** What some ORMs write for a column that they were not given. */
const EMPTY_UUID = "00000000-0000-0000-0000-000000000000";
/** The refusals that are about the row. Anything else, such as a full disk, may pass and is tried again. */
const LASTING: ReadonlySet<string> = new Set<ProblemCode>([
  "invalid_input",
  "unknown_workspace",
  "idempotency_conflict",
  "too_large",
]);

const OUTBOX: Actor = keyActor({ id: "outbox", name: "The outbox", scope: "publish", workspaceId: null });
const OWNER = ownerOf(OUTBOX, eventsPublishBatch.name);

export interface Round extends Outcomes {
  refused: (Outcomes["refused"][number] & { code: string })[];
  /** What ended the round early. The rows from there on wait for the next one. */
  failure?: unknown;
}

interface Parsed {
  row: OutboxRow;
  /** The input of `events_publish`. */
  event: object;
}

function* parseColumn(name: "data" | "metadata", text: string | null): Steps<unknown> {
  if (text === null) return undefined;
  const options = name === "data" ? { rawAt: [[]] } : { maxValues: LIMITS.inputValues };
  try {
    return yield* parseInSteps(text, { ...options, maxDepth: LIMITS.eventDepth });
  } catch (error) {
    if (!isJsonError(error)) throw error;
    // A syntax error quotes the text around it. Only a column that is not of the type json can have one.
    throw invalidField(name, error.kind === "syntax" ? "Is not valid JSON." : error.message);
  }
}

function* eventOf(row: OutboxRow): Steps<object> {
  if (row.bytes > ROW_BYTES) {
    const limit = `The limit for one event is ${describeBytes(LIMITS.eventBytes)}.`;
    throw new Problem("too_large", `The row has ${row.bytes.toLocaleString("en")} bytes. ${limit}`);
  }
  if (row.uuid === EMPTY_UUID) throw invalidField("uuid", "Must be random. Leave the column to its default.");
  return {
    type: row.type ?? undefined,
    data: yield* parseColumn("data", row.data),
    workspace: row.workspace,
    metadata: yield* parseColumn("metadata", row.metadata),
    // With a key, a row that is read again after a crash is a repeat and makes no second event.
    idempotency_key: row.idempotency_key ?? `outbox:${row.uuid}`,
  };
}

/** Notes a lasting refusal, and throws any other error. */
function refuse(round: Round, { id, uuid }: OutboxRow, error: unknown): void {
  if (!isLasting(error)) throw error;
  round.refused.push({ id, uuid, code: error.details.code, reason: error.details.detail.slice(0, REASON_LENGTH) });
}

function isLasting(error: unknown): error is Problem {
  return isProblem(error) && LASTING.has(error.details.code);
}

function* parseRows(rows: readonly OutboxRow[], round: Round): Steps<Parsed[]> {
  const parsed: Parsed[] = [];
  for (const row of rows) {
    try {
      parsed.push({ row, event: yield* eventOf(row) });
    } catch (error) {
      refuse(round, row, error);
    }
    yield;
  }
  return parsed;
}

/** As a request would: it waits for its share of the process, and the operation applies every rule. */
async function publish(services: Services, some: readonly Parsed[]): Promise<void> {
  const events = some.map(({ event }) => event);
  const ticket = new Ticket(services.admission);
  ticket.belongTo(OWNER);
  try {
    await ticket.enter(eventsPublish);
    if (events.length === 1) await invoke(services, eventsPublish, OUTBOX, events[0], ticket);
    else await invoke(services, eventsPublishBatch, OUTBOX, { events }, ticket);
  } finally {
    ticket.end();
  }
}

/**
 * Publishes rows in their order. A batch is all or nothing, so one that is refused is halved until the rows at fault
 * stand alone. No row is published before all earlier ones are dealt with, even by a process that has lost the lock.
 */
export async function publishRows(services: Services, rows: readonly OutboxRow[]): Promise<Round> {
  const round: Round = { published: [], refused: [] };
  const parsed = await services.turns.inSlices(OWNER, parseRows(rows, round));
  const batches = parsed.length > 0 ? [parsed] : [];
  const endAt = performance.now() + ROUND_MS;
  const mayGoOn = (): boolean =>
    !services.stopping.aborted && (performance.now() < endAt || round.published.length + round.refused.length === 0);

  for (let batch = batches.pop(); batch && mayGoOn(); batch = batches.pop()) {
    try {
      await publish(services, batch);
      round.published.push(...batch.map(({ row }) => row));
    } catch (error) {
      if (!isLasting(error)) return { ...round, failure: error };
      const half = Math.floor(batch.length / 2);
      if (half === 0) refuse(round, (batch[0] as Parsed).row, error);
      else batches.push(batch.slice(half), batch.slice(0, half));
    }
  }
  return round;
}
