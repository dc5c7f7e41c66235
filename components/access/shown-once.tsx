"use client";

import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { CopyField } from "@/components/ui/copy-button";
import { Dialog } from "@/components/ui/dialog";

interface ShownOnceProps {
  title: string;
  description: ReactNode;
  label: string;
  value: string;
  onClose: () => void;
  children?: ReactNode;
}

/** A key or link of which Hookline keeps only a hash. */
export function ShownOnce({ title, description, label, value, onClose, children }: ShownOnceProps): ReactNode {
  const done = (
    <Button variant="primary" onClick={onClose}>
      Done
    </Button>
  );
  return (
    <Dialog open persistent onOpenChange={onClose} title={title} description={description} footer={done}>
      <div className="flex flex-col gap-3">
        <CopyField label={label} value={value} />
        <p className="text-xs text-muted">Copy it now. It is stored only as a hash, and cannot be shown again.</p>
        {children}
      </div>
    </Dialog>
  );
}
