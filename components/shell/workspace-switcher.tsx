"use client";

import { Check, ChevronsUpDown } from "lucide-react";
import { usePathname, useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { useApiAll } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { Dialog } from "@/components/ui/dialog";
import { formatCount } from "@/components/ui/quantities";
import type { Workspace } from "@/lib/contracts/operations/workspaces";
import { type Choice, ChoiceList } from "./choice-list";
import { pageAt } from "./pages";

const SHOWN = 50;

function WorkspaceChoices({ known, onChoose }: { known: Workspace[]; onChoose: (id: string) => void }): ReactNode {
  const { workspace } = useScope();
  const all = useApiAll("workspaces_list", {});
  const [query, setQuery] = useState("");
  const wanted = query.trim().toLowerCase();
  const matching = (all.data ?? known).filter(({ id, name }) => `${name} ${id}`.toLowerCase().includes(wanted));
  const choices = matching.slice(0, SHOWN).map(({ id, name }): Choice => ({
    key: id,
    onChoose: () => onChoose(id),
    content: (
      <>
        <Check className={id === workspace ? "text-accent-text" : "invisible"} />
        <span className="flex-1 truncate">{name || id}</span>
        <span className="max-w-1/2 truncate font-mono text-xs text-muted">{id}</span>
      </>
    ),
  }));

  function note(): string | undefined {
    if (all.error) return all.error.message;
    if (matching.length > SHOWN) return `${formatCount(matching.length - SHOWN)} more. Type to narrow the list.`;
    if (matching.length === 0) return all.isPending ? "Searching…" : "No workspace matches.";
    return undefined;
  }
  return <ChoiceList label="Name or id" query={query} onQueryChange={setQuery} choices={choices} note={note()} />;
}

export function WorkspaceSwitcher({ known, onSwitch }: { known: Workspace[]; onSwitch: () => void }): ReactNode {
  const { workspace, setWorkspace } = useScope();
  const router = useRouter();
  const pathname = usePathname();
  const [open, setOpen] = useState(false);

  function choose(id: string): void {
    setOpen(false);
    onSwitch();
    if (id === workspace) return;
    setWorkspace?.(id);
    // The open object and the filters belong to the workspace that is being left.
    router.push(pageAt(pathname)?.path ?? pathname);
  }

  return (
    <>
      <button type="button" onClick={() => setOpen(true)} className="control flex items-center gap-2 px-2 text-left">
        <span className="min-w-0 flex-1">
          <span className="block text-xs leading-4 text-muted">Workspace</span>
          <span className="block truncate font-medium">
            {known.find(({ id }) => id === workspace)?.name || workspace}
          </span>
        </span>
        <ChevronsUpDown className="size-3.5 text-muted" />
      </button>
      <Dialog size="sm" title="Switch workspace" open={open} onOpenChange={setOpen}>
        <WorkspaceChoices known={known} onChoose={choose} />
      </Dialog>
    </>
  );
}
