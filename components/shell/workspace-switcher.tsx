"use client";

import { ChevronsUpDown } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { linkTo } from "@/components/api/links";
import { useScope } from "@/components/api/scope";
import { Dialog } from "@/components/ui/dialog";
import { Skeleton } from "@/components/ui/states";
import { WorkspaceChoices } from "@/components/workspaces/workspace-choices";

const WEBHOOKS_PATH = "/settings/webhooks";

/** The parameters that name an object of one workspace. */
const BOUND_PARAMETERS = ["workspace", "webhook_id", "event_id", "delivery", "event"];

/** Where a switch to another workspace leads: the same page and filters, without what belongs to the old one. */
function addressInWorkspace({ pathname, search }: Pick<URL, "pathname" | "search">, workspace: string): string {
  if (pathname.startsWith(WEBHOOKS_PATH + "/")) return linkTo("dashboard", WEBHOOKS_PATH, { workspace });
  const kept = [...new URLSearchParams(search)].filter(([name]) => !BOUND_PARAMETERS.includes(name));
  return linkTo("dashboard", pathname, { workspace, ...Object.fromEntries(kept) });
}

export function WorkspaceSwitcher({ name, onSwitch }: { name: string | undefined; onSwitch: () => void }): ReactNode {
  const { workspace } = useScope();
  const router = useRouter();
  const [open, setOpen] = useState(false);

  function choose(id: string): void {
    setOpen(false);
    onSwitch();
    if (id !== workspace) router.push(addressInWorkspace(window.location, id));
  }

  return (
    <>
      <button type="button" onClick={() => setOpen(true)} className="control flex items-center gap-2 px-2 text-left">
        <span className="min-w-0 flex-1">
          <span className="block text-xs leading-4 text-muted">Workspace</span>
          {name ? <span className="block truncate font-medium">{name}</span> : <Skeleton className="my-1 h-3 w-24" />}
        </span>
        <ChevronsUpDown className="size-3.5 text-muted" />
      </button>
      <Dialog size="sm" title="Switch workspace" open={open} onOpenChange={setOpen}>
        <WorkspaceChoices offersAll onChoose={choose} />
      </Dialog>
    </>
  );
}
