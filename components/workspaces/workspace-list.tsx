"use client";

import { Ellipsis, Link2, Pencil, Plus, Trash2 } from "lucide-react";
import Link from "next/link";
import { type ReactNode, useState } from "react";
import { useApiList } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { Button } from "@/components/ui/button";
import { CopyableId } from "@/components/ui/copy-button";
import { IconButton } from "@/components/ui/icon-button";
import { LoadMore } from "@/components/ui/load-more";
import { Menu, MenuItem } from "@/components/ui/menu";
import { PageHeader } from "@/components/ui/page-header";
import { describeDays, formatCount } from "@/components/ui/quantities";
import { RelativeTime } from "@/components/ui/relative-time";
import { EmptyState, Loaded } from "@/components/ui/states";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { HealthFilters, useHealthFilters } from "@/components/webhooks/health-filters";
import { HealthBadge } from "@/components/webhooks/webhook-status";
import { DEFAULT_WORKSPACE } from "@/lib/contracts/fields";
import type { Workspace } from "@/lib/contracts/operations/workspaces";
import { DeleteWorkspace } from "./delete-workspace";
import { PortalLinks } from "./portal-links";
import { WorkspaceForm } from "./workspace-form";

function WorkspaceActions({ workspace }: { workspace: Workspace }): ReactNode {
  const [open, setOpen] = useState<"links" | "edit" | "delete">();
  const panel = { workspace, onClose: (): void => setOpen(undefined) };
  return (
    <div className="flex justify-end gap-1">
      <Button
        size="sm"
        icon={<Link2 />}
        aria-label={`Portal links for ${workspace.name}`}
        onClick={() => setOpen("links")}
      >
        <span className="max-sm:hidden">Portal links</span>
      </Button>
      <Menu trigger={<IconButton size="sm" label={`Actions for ${workspace.name}`} icon={<Ellipsis />} />}>
        <MenuItem icon={<Pencil />} onSelect={() => setOpen("edit")}>
          Edit
        </MenuItem>
        {workspace.id !== DEFAULT_WORKSPACE && (
          <MenuItem danger icon={<Trash2 />} onSelect={() => setOpen("delete")}>
            Delete
          </MenuItem>
        )}
      </Menu>
      {open === "links" && <PortalLinks {...panel} />}
      {open === "edit" && <WorkspaceForm {...panel} />}
      {open === "delete" && <DeleteWorkspace {...panel} />}
    </div>
  );
}

function WorkspaceTable({ workspaces }: { workspaces: Workspace[] }): ReactNode {
  const { can, href } = useScope();
  const manages = can("workspaces_update");
  const head = (
    <>
      <Th>Name</Th>
      <Th>Health</Th>
      <Th hideBelow="sm">Id</Th>
      <Th hideBelow="xl">Format</Th>
      <Th hideBelow="xl">Webhook limit</Th>
      <Th hideBelow="xl">Retention</Th>
      <Th hideBelow="md">Created</Th>
      {manages && <Th srOnly>Actions</Th>}
    </>
  );
  return (
    <Table label="Workspaces" head={head}>
      {workspaces.map((workspace) => (
        <Tr key={workspace.id}>
          <Td grow>
            <Link
              prefetch={false}
              href={href("/settings/webhooks", { workspace: workspace.id })}
              className="font-medium hover:underline"
            >
              <bdi>{workspace.name}</bdi>
            </Link>
            {workspace.uid && <span className="ml-2 font-mono text-xs text-muted">{workspace.uid}</span>}
          </Td>
          <Td>
            <HealthBadge health={workspace.health} />
          </Td>
          <Td hideBelow="sm" className="max-w-48">
            <CopyableId id={workspace.id} />
          </Td>
          <Td hideBelow="xl" className="max-w-40 truncate text-muted">
            {workspace.format ?? "Default"}
          </Td>
          <Td hideBelow="xl" className="text-muted">
            {workspace.max_webhooks === null ? "Default" : formatCount(workspace.max_webhooks)}
          </Td>
          <Td hideBelow="xl" className="text-muted">
            {workspace.retention_days === null ? "Default" : describeDays(workspace.retention_days)}
          </Td>
          <Td hideBelow="md" className="text-muted">
            <RelativeTime time={workspace.created_at} />
          </Td>
          {manages && (
            <Td>
              <WorkspaceActions workspace={workspace} />
            </Td>
          )}
        </Tr>
      ))}
    </Table>
  );
}

function Workspaces(): ReactNode {
  const { severalWorkspaces } = useScope();
  const { filter, clearFilters } = useHealthFilters();
  const workspaces = useApiList("workspaces_list", filter, { refetchEachPageMs: 10_000, keepsPrevious: true });
  const noMatch = (
    <EmptyState title="No workspace matches" actions={<Button onClick={clearFilters}>Clear filters</Button>} />
  );
  return (
    <div className="flex flex-col gap-3">
      {(severalWorkspaces || clearFilters) && <HealthFilters label="Name or id" />}
      <div>
        <Loaded query={workspaces}>
          {(rows) => (rows.length > 0 ? <WorkspaceTable workspaces={rows} /> : noMatch)}
        </Loaded>
        <LoadMore query={workspaces} />
      </div>
    </div>
  );
}

export function WorkspaceList(): ReactNode {
  const { can } = useScope();
  const [adding, setAdding] = useState(false);
  const add = (
    <Button variant="primary" icon={<Plus />} onClick={() => setAdding(true)}>
      Add workspace
    </Button>
  );
  return (
    <>
      <PageHeader
        title="Workspaces"
        description="Give each customer, team or project a workspace with its own webhooks and events. A single team needs only the default workspace."
        actions={can("workspaces_create") && add}
      />
      <Workspaces />
      {adding && <WorkspaceForm onClose={() => setAdding(false)} />}
    </>
  );
}
