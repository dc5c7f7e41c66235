import type { WorkspaceRow } from "@/db/stores/workspaces";
import { workspacesGet, workspacesList } from "@/lib/contracts/operations/workspaces";
import { invalidField } from "@/lib/contracts/problem";
import { textPattern } from "@/lib/json/text-search";
import { implement, type Implementation } from "../context";
import { searchTextOf } from "../events/search";
import { readPage } from "../paging";
import { workspaceToRead } from "../reach";
import { presentWorkspace, presentWorkspaces } from "./present";

export function workspacePosition({ createdAt, id }: { createdAt: number; id: string }): string {
  return `${createdAt} ${id}`;
}

function parsePosition(position: string): { createdAt: number; id: string } {
  const [, time, id] = /^(\d{1,15}) (.+)$/.exec(position) ?? [];
  if (id === undefined) throw invalidField("cursor", "Is not from a list of workspaces.");
  return { createdAt: Number(time), id };
}

export const listWorkspaces: Implementation = implement(workspacesList, (input, context) => {
  const { actor, services, owner } = context;
  const text = searchTextOf(input.q);
  const filter = {
    ascending: input.order === "oldest",
    only: actor.workspaceId ?? undefined,
    pattern: text === undefined ? undefined : textPattern(text, { inJson: false }),
    health: input.health && { is: input.health, at: services.clock.now() },
  };
  return readPage(input, {
    read({ limit, before }) {
      const query = { ...filter, limit, before: before === undefined ? undefined : parsePosition(before) };
      return services.scans.run(owner, ({ workspaces }) => workspaces.list(query));
    },
    positionOf: (row: WorkspaceRow) => workspacePosition(row),
    present: (rows) => presentWorkspaces(context, rows),
  });
});

export const getWorkspace: Implementation = implement(workspacesGet, async ({ id }, context) =>
  presentWorkspace(context, await workspaceToRead(context, id)),
);
