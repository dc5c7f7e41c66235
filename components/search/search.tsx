"use client";

import clsx from "clsx";
import { SearchIcon } from "lucide-react";
import { type ReactNode, useState } from "react";
import { SearchDialog } from "@/components/shell/search-dialog";
import { Button } from "@/components/ui/button";

/** Puts the search where someone who holds an id looks for it: at the top of a log. */
export function Search({ className }: { className?: string }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button
        icon={<SearchIcon className="text-muted" />}
        onClick={() => setOpen(true)}
        className={clsx("font-normal", className)}
      >
        Find by id or idempotency key
      </Button>
      <SearchDialog open={open} onOpenChange={setOpen} />
    </>
  );
}
