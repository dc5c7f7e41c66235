import { newId } from "@/db/ids";
import type { Stores } from "@/db/stores";
import type { Actor } from "@/lib/auth/actor";
import type { Operation } from "@/lib/contracts/operation";
import { Problem } from "@/lib/contracts/problem";
import type { Budget } from "@/lib/delivery/shares/budget";
import { lazyList } from "@/lib/json";
import { ownerOf, type RequestShare } from "./admission";
import type { Context, Services, SubjectOf } from "./context";
import { implementations } from "./implementations";
import { validate } from "./validate";

export interface Invocation {
  status: number;
  output: unknown;
}

const byName = new Map(implementations.map((implementation) => [implementation.operation.name, implementation]));

/** Throws the 401 or 403. An adapter calls it before it reads a body; `invoke` does not rely on that. */
export function authorise({ permission }: Pick<Operation, "permission">, actor: Actor | null): Actor {
  if (!actor) {
    throw new Problem("unauthenticated", "Send an API key as `Authorization: Bearer KEY` or `X-API-Key: KEY`.");
  }
  if (!actor.permissions.has(permission)) {
    throw new Problem("forbidden", `This needs the permission ${permission}, which ${actor.name} does not have.`);
  }
  return actor;
}

class OperationContext implements Context {
  status: number;
  readonly owner: string;

  constructor(
    readonly services: Services,
    readonly actor: Actor,
    private readonly operation: Operation,
    private readonly share: RequestShare | undefined,
  ) {
    this.status = operation.status ?? 200;
    this.owner = share?.owner ?? ownerOf(actor, operation.name);
  }

  get signal(): AbortSignal {
    return this.share?.signal ?? new AbortController().signal;
  }

  stopCounting(): void {
    this.share?.stopCounting();
  }

  audited<Result>(subject: SubjectOf<Result>, work: (stores: Stores) => Promise<Result>): Promise<Result> {
    const { admission, database } = this.services;
    return this.inTurn(admission.writes, () =>
      database.transaction((stores) => this.runAndAudit(stores, subject, work)),
    );
  }

  change<Result>(subject: SubjectOf<Result>, work: (stores: Stores) => Promise<Result>): Promise<Result> {
    const { admission, registry } = this.services;
    return this.inTurn(admission.changes, () =>
      registry.change(
        (stores) => this.runAndAudit(stores, subject, work),
        (result) => (typeof subject === "function" ? subject(result) : subject).workspaceId,
      ),
    );
  }

  async listInParts<Item>(parts: number, readPart: (index: number) => Promise<Item[]>): Promise<Item[]> {
    if (parts <= 1) return parts === 1 ? readPart(0) : [];
    const read = (index: number): Promise<Item[]> => this.inTurn(this.services.admission.parts, () => readPart(index));
    async function* each(): AsyncGenerator<Item[]> {
      for (let index = 0; index < parts; index++) yield await read(index);
    }
    if (this.share) return lazyList(each) as unknown as Item[];
    const items: Item[] = [];
    for await (const part of each()) items.push(...part);
    return items;
  }

  private inTurn<Result>(budget: Budget, work: () => Promise<Result>): Promise<Result> {
    return budget.use(this.owner, 1, () => this.services.turns.next(this.owner).then(work));
  }

  private async runAndAudit<Result>(
    stores: Stores,
    subject: SubjectOf<Result>,
    work: (stores: Stores) => Promise<Result>,
  ): Promise<Result> {
    const result = await work(stores);
    const { workspaceId, target, details = {} } = typeof subject === "function" ? subject(result) : subject;
    const { kind: actorKind, id: actorId, name: actorName } = this.actor;
    const entry = { actorKind, actorId, actorName, action: this.operation.name, workspaceId, target, details };
    await stores.audit.append({ ...entry, id: newId("aud"), createdAt: this.services.clock.now() });
    return result;
  }
}

/** The one way into an operation: authorises, validates, runs and audits it. Local commands have no `share`. */
export async function invoke(
  services: Services,
  operation: Operation,
  actor: Actor | null,
  input: unknown,
  share?: RequestShare,
): Promise<Invocation> {
  const implementation = byName.get(operation.name);
  if (!implementation) throw new Error(`The operation ${operation.name} has no implementation.`);
  const context = new OperationContext(services, authorise(operation, actor), operation, share);
  const output = await implementation.run((await validate(implementation.operation, input, context)) as never, context);
  return { status: context.status, output };
}
