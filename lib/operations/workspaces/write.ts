import { isDeepStrictEqual } from "node:util";
import type { Stores } from "@/db/stores";
import type { WorkspaceRow } from "@/db/stores/workspaces";
import { DEFAULT_WORKSPACE } from "@/lib/contracts/fields";
import type { ParsedInputOf } from "@/lib/contracts/operation";
import {
  type Workspace,
  workspacesCreate,
  workspacesDelete,
  workspacesPut,
  workspacesUpdate,
} from "@/lib/contracts/operations/workspaces";
import { invalidField, notFound, Problem } from "@/lib/contracts/problem";
import { type AuditSubject, type Context, implement, type Implementation } from "../context";
import { requireFormat, requireStillThere } from "../webhooks/checks";
import { presentWorkspace } from "./present";

type Input = ParsedInputOf<typeof workspacesPut>;

function withChanges(row: WorkspaceRow, input: Input): WorkspaceRow {
  return {
    ...row,
    name: (input.name ?? row.name) || row.id,
    uid: input.uid === undefined ? row.uid : input.uid,
    metadata: input.metadata ?? row.metadata,
    format: input.format === undefined ? row.format : input.format,
    maxWebhooks: input.max_webhooks === undefined ? row.maxWebhooks : input.max_webhooks,
    notifyEmails: [...new Set(input.notify_emails ?? row.notifyEmails)],
    retentionDays: input.retention_days === undefined ? row.retentionDays : input.retention_days,
  };
}

async function insert(stores: Stores, input: Input, createdAt: number): Promise<WorkspaceRow> {
  const blank = { name: "", format: null, maxWebhooks: null, notifyEmails: [], retentionDays: null, deletedAt: null };
  const row = withChanges({ ...blank, uid: null, metadata: null, updatedAt: null, id: input.id, createdAt }, input);
  if (await stores.workspaces.insert(row)) return row;
  throw invalidField(
    "id",
    "A deleted workspace had this id, and its history is still being removed. Try again soon.",
    "conflict",
  );
}

async function save(given: Input, context: Context, may: { create: boolean; update: boolean }): Promise<Workspace> {
  const format = given.format ? await requireFormat(context.services, given.format) : undefined;
  const input = format ? { ...given, format: format.definition.name } : given;
  const { id: name, metadata, ...plain } = input;
  const details = { ...plain, ...(metadata && { metadata: Object.keys(metadata) }) };

  let retentionChanged = false;
  const subject = ({ id }: WorkspaceRow): AuditSubject => ({ workspaceId: id, target: id, details });
  const saved = await context.change(subject, async (stores) => {
    if (format) await requireStillThere(stores, format);
    const id = (await stores.workspaces.idOf(name)) ?? name;
    const known = await stores.workspaces.get(id);
    if (!known && !may.create) throw notFound("workspace", id);
    if (input.uid && ((await stores.workspaces.idOf(input.uid)) ?? id) !== id)
      throw invalidField("uid", "Another workspace has this as its id or its uid.", "conflict");
    if (!known) {
      context.status = 201;
      return insert(stores, input, context.services.clock.now());
    }
    if (!may.update) throw invalidField("id", "There is a workspace with this id already.", "conflict");
    const row = { ...withChanges(known, input), updatedAt: context.services.clock.now() };
    retentionChanged = row.retentionDays !== known.retentionDays;
    await stores.workspaces.update(row);
    return row;
  });
  if (retentionChanged) context.services.activity.emit("retentionChanged");
  return presentWorkspace(context, saved);
}

export const createWorkspace: Implementation = implement(workspacesCreate, (input, context) =>
  save(input, context, { create: true, update: false }),
);

export const updateWorkspace: Implementation = implement(workspacesUpdate, (input, context) =>
  save(input, context, { create: false, update: true }),
);

export const putWorkspace: Implementation = implement(workspacesPut, async (input, context) => {
  // Back ends call this before each portal link. A change would empty every process's cache each time.
  const { workspaces } = context.services.database.stores;
  const known = await workspaces.get((await workspaces.idOf(input.id)) ?? input.id);
  if (known && isDeepStrictEqual(known, withChanges(known, input))) return presentWorkspace(context, known);
  return save(input, context, { create: true, update: true });
});

export const deleteWorkspace: Implementation = implement(workspacesDelete, async ({ id: name }, context) => {
  const id = (await context.services.database.stores.workspaces.idOf(name)) ?? name;
  if (id === DEFAULT_WORKSPACE) throw new Problem("conflict", "The default workspace cannot be deleted.");
  let deletedTypes = 0;
  await context.change<string>(
    (name) => ({ workspaceId: id, target: id, details: { name } }),
    async (stores) => {
      const workspace = await stores.workspaces.get(id);
      if (!workspace) throw notFound("workspace", id);
      await stores.workspaces.markDeleted(id, context.services.clock.now());
      await stores.apiKeys.removeOfWorkspace(id);
      await stores.portalLinks.removeOfWorkspace(id);
      deletedTypes = await stores.eventTypes.deleteAddedBy(id);
      return workspace.name;
    },
  );
  // Processes forget event types only after a change to the whole installation.
  if (deletedTypes > 0) await context.services.registry.change(async () => {});
});
