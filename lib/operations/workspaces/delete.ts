import { DEFAULT_WORKSPACE } from "@/lib/contracts/fields";
import { workspacesDelete } from "@/lib/contracts/operations/workspaces";
import { notFound, Problem } from "@/lib/contracts/problem";
import { implement, type Implementation } from "../context";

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
