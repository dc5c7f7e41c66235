import { workspacesGet, workspacesList } from "@/lib/contracts/operations/workspaces";
import { invalidField } from "@/lib/contracts/problem";
import { implement, type Implementation } from "../context";
import { readPage } from "../paging";
import { workspaceToRead } from "../reach";
import { presentWorkspace } from "./present";

function parsePosition(position: string): { createdAt: number; id: string } {
  const [, time, id] = /^(\d{1,15}) (.+)$/.exec(position) ?? [];
  if (id === undefined) throw invalidField("cursor", "Is not from a list of workspaces.");
  return { createdAt: Number(time), id };
}

export const listWorkspaces: Implementation = implement(workspacesList, (input, { actor, services }) =>
  readPage(input, {
    read: ({ limit, before }) =>
      services.database.stores.workspaces.list({
        limit,
        before: before === undefined ? undefined : parsePosition(before),
        only: actor.workspaceId ?? undefined,
      }),
    positionOf: ({ createdAt, id }) => `${createdAt} ${id}`,
    present: (rows) => rows.map(presentWorkspace),
  }),
);

export const getWorkspace: Implementation = implement(workspacesGet, async ({ id }, context) =>
  presentWorkspace(await workspaceToRead(context, id)),
);
