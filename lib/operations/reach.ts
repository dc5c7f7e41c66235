import type { Row } from "@/db/schema";
import type { Stores } from "@/db/stores";
import type { Scope } from "@/db/stores/deliveries";
import type { WebhookRow } from "@/db/stores/webhooks";
import { ALL_WORKSPACES, DEFAULT_WORKSPACE } from "@/lib/contracts/fields";
import { invalidField, notFound, type Problem } from "@/lib/contracts/problem";
import type { Context, Services } from "./context";

// What lies outside the caller's reach gets the same response as what does not exist.

export function canReach({ actor }: Context, workspaceId: string): boolean {
  return actor.workspaceId === null || actor.workspaceId === workspaceId;
}

/** By its id or its uid. */
export async function findWorkspace(context: Context, name: string): Promise<Row<"workspaces"> | undefined> {
  const { actor, services } = context;
  if (actor.workspaceId === null) return services.registry.workspaceNamed(name);
  const own = await services.registry.workspace(actor.workspaceId);
  return own?.id === name || own?.uid === name ? own : undefined;
}

function chosenId({ actor }: Context, asked: string | undefined): string {
  return asked ?? actor.workspaceId ?? DEFAULT_WORKSPACE;
}

/** The workspace that a list is of. */
export async function workspaceToRead(context: Context, asked: string | undefined): Promise<Row<"workspaces">> {
  const id = chosenId(context, asked);
  const workspace = await findWorkspace(context, id);
  if (!workspace) throw notFound("workspace", id);
  return workspace;
}

export function unknownWorkspace(id: string, path: string = "workspace"): Problem {
  const message = `There is no workspace ${JSON.stringify(id)}. Create it first, with POST /workspaces.`;
  return invalidField(path, message, "unknown_workspace");
}

/** The workspace that something new goes into. `path` names the field in an error. */
export async function workspaceToWrite(
  context: Context,
  asked: string | undefined,
  path?: string,
): Promise<Row<"workspaces">> {
  const id = chosenId(context, asked);
  const workspace = await findWorkspace(context, id);
  if (workspace) return workspace;
  throw canReach(context, id) ? unknownWorkspace(id, path) : notFound("workspace", id);
}

export async function reachWebhook(
  context: Context,
  id: string,
  stores: Stores = context.services.database.stores,
): Promise<WebhookRow> {
  const webhook = await stores.webhooks.get(id);
  if (!webhook || !canReach(context, webhook.workspaceId)) throw notFound("webhook", id);
  return webhook;
}

/** By its id, its uid or its imported id. */
export async function webhookNamed(context: Context, workspaceId: string, name: string): Promise<WebhookRow> {
  const id = await context.services.database.stores.webhooks.idOf(workspaceId, name);
  if (id === undefined) throw notFound("webhook", name);
  return reachWebhook(context, id);
}

/** The id of a workspace's event, by its id or its uid. */
export async function eventNamed({ services }: Context, workspaceId: string, name: string): Promise<string> {
  const { events } = services.database.stores;
  const [byId] = await events.list({ workspaceId, id: name, limit: 1 });
  const id = byId?.id ?? (await events.idsOfUids(workspaceId, [name])).get(name);
  if (id === undefined) throw notFound("event", name);
  return id;
}

/** For a read that may be narrowed to one webhook, which then also decides the workspace. */
export async function scopeToRead(
  context: Context,
  asked: { workspace?: string; webhook_id?: string },
): Promise<{ workspaceId: string; webhookId?: string }> {
  if (asked.webhook_id === undefined) return { workspaceId: (await workspaceToRead(context, asked.workspace)).id };
  const { id, workspaceId } = await reachWebhook(context, asked.webhook_id);
  if (asked.workspace !== undefined && (await findWorkspace(context, asked.workspace))?.id !== workspaceId)
    throw notFound("webhook", id);
  return { workspaceId, webhookId: id };
}

/** As `scopeToRead`, for a read that also takes `workspace=*`. */
export async function scopeOrAll(context: Context, asked: { workspace?: string; webhook_id?: string }): Promise<Scope> {
  if (asked.workspace !== ALL_WORKSPACES) return scopeToRead(context, asked);
  const isAll = context.actor.workspaceId === null && asked.webhook_id === undefined;
  return isAll ? { workspaceId: null } : scopeToRead(context, { webhook_id: asked.webhook_id });
}

/** Reads of all workspaces have one share together, so that they take none from any customer. */
export function scan<Result>(
  { services }: Context,
  { workspaceId }: Scope,
  read: (stores: Stores) => Promise<Result>,
): Promise<Result> {
  return services.scans.run(workspaceId ?? ALL_WORKSPACES, read);
}

export async function workspaceNameOf({ registry }: Services, id: string): Promise<string> {
  return (await registry.workspace(id))?.name ?? id;
}
