import type { Stores } from "@/db/stores";
import type { Actor } from "@/lib/auth/actor";
import type { Operation, OutputOf, ParsedInputOf } from "@/lib/contracts/operation";
import type { OutboxStatus } from "@/lib/contracts/operations/outbox";
import type { Keyring } from "@/lib/crypto/keyring";
import type { QueueWork } from "@/lib/delivery/backlog/queue-work";
import type { Courier } from "@/lib/delivery/courier";
import type { LeaseEnds } from "@/lib/delivery/destinations/pull/lease-ends";
import type { Guard } from "@/lib/delivery/network";
import type { Publisher } from "@/lib/delivery/publish/publisher";
import type { DeliveryServices } from "@/lib/delivery/services";
import type { Budget } from "@/lib/delivery/shares/budget";
import type { SideLine } from "@/lib/delivery/shares/side-line";
import type { Admission, RequestShare } from "./admission";
import type { DocumentReader } from "./event-types/documents/document-reader";
import type { SchemaChecker } from "./event-types/json-schema/schema-checker";
import type { LongPolls } from "./listen/long-poll";

/** What operations work with. */
export interface Services extends DeliveryServices {
  admission: Admission;
  keyring: Keyring;
  publisher: Publisher;
  queueWork: QueueWork;
  testSends: TestSends;
  courier: Courier;
  leaseEnds: LeaseEnds;
  guard: Guard;
  schemas: SchemaChecker;
  documents: DocumentReader;
  polls: LongPolls;
  outbox: { status(): Promise<OutboxStatus> };
  /** Aborted when the process begins to shut down. */
  stopping: AbortSignal;
  environment: {
    publicUrl: string;
    allowedNetworks: readonly string[];
    hasApiKey: boolean;
    hasProxy: boolean;
  };
}

/** What the test sends of all workspaces share. */
export interface TestSends {
  memory: Budget;
  commits: SideLine;
}

/** What the audit log says of a change, besides who made it and with which operation. */
export interface AuditSubject {
  /** Null for a change to the whole installation. */
  workspaceId: string | null;
  target: string;
  /** Never a secret. */
  details?: Record<string, unknown>;
}

/** Both of its transactions take the subject as a function too, to be asked once the work has run. */
export interface Context extends RequestShare {
  readonly services: Services;
  readonly actor: Actor;
  /** One transaction with its audit entry. `work` awaits nothing but its own queries and the registry. */
  audited<Result>(subject: SubjectOf<Result>, work: (stores: Stores) => Promise<Result>): Promise<Result>;
  /** As `audited`, for anything that the registry caches. Such changes run one at a time across all processes. */
  change<Result>(subject: SubjectOf<Result>, work: (stores: Stores) => Promise<Result>): Promise<Result>;
  /**
   * A list for the output that may be too large to hold. Over HTTP, one of several parts is read only as the client
   * takes the response, so the operation must not look into it.
   */
  listInParts<Item>(parts: number, readPart: (index: number) => Promise<Item[]>): Promise<Item[]>;
  /** The HTTP status of the response. It starts as the declared one. */
  status: number;
}

export type SubjectOf<Result> = AuditSubject | ((result: Result) => AuditSubject);

export interface Implementation {
  readonly operation: Operation;
  run(input: never, context: Context): Promise<unknown>;
}

export function implement<O extends Operation>(
  operation: O,
  run: (input: ParsedInputOf<O>, context: Context) => Promise<OutputOf<O>>,
): Implementation {
  return { operation, run };
}
