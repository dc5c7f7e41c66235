"use client";

import { ChevronDown, ChevronUp, X } from "lucide-react";
import { type ReactNode, useEffect, useId, useRef } from "react";
import { CopyableId } from "@/components/ui/copy-button";
import { Sheet } from "@/components/ui/dialog";
import { IconButton } from "@/components/ui/icon-button";

interface DetailPanelProps {
  title: string;
  id: string;
  /** Beside the list, or over it where there is no room. */
  beside: boolean;
  onStep: (by: number) => void;
  onClose: () => void;
  children: ReactNode;
}

function Steps({ onStep }: Pick<DetailPanelProps, "onStep">): ReactNode {
  return (
    <>
      <IconButton label="Newer" size="sm" icon={<ChevronUp />} onClick={() => onStep(-1)} />
      <IconButton label="Older" size="sm" icon={<ChevronDown />} onClick={() => onStep(1)} />
    </>
  );
}

function SidePanel({ title, id, onStep, onClose, children }: DetailPanelProps): ReactNode {
  const heading = useId();
  const panel = useRef<HTMLElement>(null);
  // A link can open an item of a log that lies far down its page.
  useEffect(() => {
    const top = panel.current?.getBoundingClientRect().top ?? 0;
    if (top > window.innerHeight / 2) window.scrollBy({ top: top - window.innerHeight / 4 });
  }, []);
  return (
    <section
      ref={panel}
      aria-labelledby={heading}
      className="sticky top-4 flex max-h-[calc(100dvh-2rem)] min-w-0 flex-col rounded-lg border bg-surface"
    >
      <div className="flex h-10 shrink-0 items-center gap-0.5 border-b pr-1.5 pl-4">
        <h2 id={heading} className="mr-2 font-semibold">
          {title}
        </h2>
        <div className="flex min-w-0 flex-1">
          <CopyableId id={id} />
        </div>
        <Steps onStep={onStep} />
        <IconButton label="Close" size="sm" icon={<X />} onClick={onClose} />
      </div>
      <div key={id} className="relative min-h-0 overflow-y-auto p-4">
        {children}
      </div>
    </section>
  );
}

export function DetailPanel(props: DetailPanelProps): ReactNode {
  if (props.beside) return <SidePanel {...props} />;
  return (
    <Sheet
      open
      onOpenChange={props.onClose}
      title={props.title}
      description={<CopyableId id={props.id} />}
      actions={<Steps onStep={props.onStep} />}
    >
      <div data-log-detail>
        <div key={props.id}>{props.children}</div>
      </div>
    </Sheet>
  );
}
