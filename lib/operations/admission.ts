import type { Actor } from "@/lib/auth/actor";
import { describeBytes, LIMITS } from "@/lib/contracts/limits";
import type { Operation } from "@/lib/contracts/operation";
import { Budget, type Release } from "@/lib/delivery/shares/budget";
import type { Turns } from "@/lib/delivery/shares/turns";

/** The owner of requests whose credential is missing or has not been looked up yet. */
export const STRANGERS = "unknown callers";

const LINE = { length: LIMITS.waitingRequests, waitMs: LIMITS.requestWaitSeconds * 1000 };
/** An upload counts as at least this, which bounds how many small ones can be left hanging. */
const LEAST_UPLOAD_BYTES = 16 * 1024;
const MOST_KNOWN_CREDENTIALS = 50_000;

/** A request's part in what workspaces share. */
export interface RequestShare {
  /** Whose share it uses, for budgets and turns: the actor's workspace, or an unbound caller with the operation. */
  readonly owner: string;
  /** Gives the request's slot back. Call it before a long wait that has a budget of its own. */
  stopCounting(): void;
  /** Aborted when the client has gone. It is made when it is first read. */
  readonly signal: AbortSignal;
}

/** An unbound caller has a share for each operation, so that its large batches do not hold up its single publishes. */
export function ownerOf(actor: Actor, operationName: string): string {
  return actor.workspaceId ?? `${actor.id} ${operationName}`;
}

function atOnce(total: number, things: string): string {
  return `the ${total} ${things} that run at once, and of the ${LINE.length.toLocaleString("en")} that may wait`;
}

/** What all requests to this process share. */
export class Admission {
  /** Few, because each may hold a database connection and a page of rows. */
  readonly requests = new Budget({
    name: atOnce(LIMITS.runningRequests, "requests"),
    total: LIMITS.runningRequests,
    little: 2,
    line: LINE,
  });
  /** Many, because they only wait for a commit, which they share. */
  readonly publishes = new Budget({
    name: atOnce(LIMITS.runningPublishes, "publishes"),
    total: LIMITS.runningPublishes,
    little: 32,
    line: LINE,
  });
  /** For credentials whose workspace is not known yet. Each credential is an owner. */
  readonly lookups = new Budget({ name: atOnce(4, "checks of an unknown key"), total: 4, line: LINE });
  readonly uploads = new Budget({
    name: `the ${describeBytes(LIMITS.uploadBytes)} for request bodies`,
    total: LIMITS.uploadBytes,
    little: 4 * LIMITS.eventBytes,
    line: LINE,
  });
  /** A response is never refused, since its work is done. Its owner's next requests wait for room. */
  readonly responses = new Budget({
    name: `the ${describeBytes(LIMITS.unreadResponseBytes)} for responses that have not been read yet`,
    total: LIMITS.unreadResponseBytes,
    // One owner's running requests can overshoot its share together, which must not stop the others.
    overdraft: 2,
    line: LINE,
  });
  /** Reads for the next part of a long response, whose request has no slot any more. */
  readonly parts = new Budget({ name: atOnce(3, "reads of long lists"), total: 3, line: LINE });
  /** Few, so that writes which wait for one row do not take all of the database's connections. */
  readonly writes = new Budget({ name: atOnce(4, "writes"), total: 4, line: LINE });
  /** The registry runs changes one at a time. Here workspaces take turns at it. */
  readonly changes = new Budget({ name: "the changes to settings, which run one at a time", total: 1, line: LINE });
  /** Uploads that were refused, and whose rest is being read and dropped. */
  readonly drops = new Budget({ name: "refused uploads", total: 4, line: { length: LINE.length, waitMs: 10_000 } });
  readonly pages = new Budget({ name: atOnce(4, "requests for pages"), total: 4, line: LINE });
  private readonly lastActors = new Map<string, Actor>();
  /** Apart from `lastActors`, so that made-up credentials do not push out real ones. */
  private readonly refused = new Set<string>();

  constructor(readonly turns: Turns) {}

  /** Who last came with this credential. It decides only whose share pays for checking the credential again. */
  lastActor(credentialHash: string): Actor | undefined {
    return this.lastActors.get(credentialHash);
  }

  wasRefused(credentialHash: string): boolean {
    return this.refused.has(credentialHash);
  }

  noteRefusal(credentialHash: string): void {
    if (this.refused.size >= MOST_KNOWN_CREDENTIALS) this.refused.clear();
    this.refused.add(credentialHash);
  }

  noteActor(credentialHash: string, actor: Actor | null): void {
    if (!actor) return void this.lastActors.delete(credentialHash);
    if (this.lastActors.size >= MOST_KNOWN_CREDENTIALS) this.lastActors.clear();
    this.lastActors.set(credentialHash, actor);
  }
}

/** One request's hold on its owner's share. Whoever makes one calls `end` when the request has ended. */
export class Ticket implements RequestShare {
  owner = STRANGERS;
  private releaseSlot: Release | undefined;
  private uploadBytes = 0;
  private responseBytes = 0;

  constructor(
    private readonly admission: Admission,
    private readonly signalOf: () => AbortSignal = () => new AbortController().signal,
  ) {}

  get signal(): AbortSignal {
    return this.signalOf();
  }

  /** Gives up a slot that was taken in another owner's name. */
  belongTo(owner: string): void {
    if (owner !== this.owner) this.stopCounting();
    this.owner = owner;
  }

  /** Waits for a slot, unless it has one, for room for a response, and for a turn. Rejects with a 429. */
  async enter(operation?: Pick<Operation, "permission">): Promise<void> {
    if (this.releaseSlot) return;
    const { responses, turns } = this.admission;
    await this.takeSlot(operation);
    do {
      if (!responses.admits(this.owner)) (await responses.acquire(this.owner))();
      await turns.next(this.owner);
    } while (!responses.admits(this.owner));
  }

  /** As `enter`, for more work on a response that has its room already. */
  async enterToContinue(operation: Pick<Operation, "permission">): Promise<void> {
    await this.takeSlot(operation);
    await this.nextTurn();
  }

  /** For one small event, which costs little more than a turn would. Its slots bound how many run in one step. */
  async enterWithoutTurn(): Promise<void> {
    this.releaseSlot ??= await this.admission.publishes.acquire(this.owner);
    this.admission.turns.noteActive(this.owner);
  }

  nextTurn(): Promise<void> {
    return this.admission.turns.next(this.owner);
  }

  /** Holds this much for the request's body in all. It holds nothing while it waits for more. */
  async holdUpload(bytes: number): Promise<void> {
    const { uploads } = this.admission;
    const wanted = Math.max(bytes, LEAST_UPLOAD_BYTES);
    const kept = wanted <= this.uploadBytes ? wanted : 0;
    if (this.uploadBytes > kept) uploads.giveBack(this.owner, this.uploadBytes - kept);
    this.uploadBytes = kept;
    if (kept === 0) await uploads.acquire(this.owner, wanted);
    this.uploadBytes = wanted;
  }

  holdResponse(bytes: number): void {
    this.admission.responses.take(this.owner, bytes);
    this.responseBytes += bytes;
  }

  stopCounting(): void {
    this.releaseSlot?.();
    this.releaseSlot = undefined;
  }

  /** Gives back all that it holds. */
  end(): void {
    const { uploads, responses } = this.admission;
    this.stopCounting();
    if (this.uploadBytes > 0) uploads.giveBack(this.owner, this.uploadBytes);
    if (this.responseBytes > 0) responses.giveBack(this.owner, this.responseBytes);
    this.uploadBytes = this.responseBytes = 0;
  }

  private async takeSlot(operation?: Pick<Operation, "permission">): Promise<void> {
    const { requests, publishes } = this.admission;
    this.releaseSlot = await (operation?.permission === "events:publish" ? publishes : requests).acquire(this.owner);
  }
}
