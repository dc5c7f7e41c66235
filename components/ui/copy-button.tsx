"use client";

import clsx from "clsx";
import { Check, Copy } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { Button, type ButtonLook } from "./button";
import { IconButton } from "./icon-button";
import { toast } from "./toast";

/** The old way needs neither HTTPS nor a frame's permission, only a click. */
function copyBySelection(text: string): boolean {
  const focused = document.activeElement;
  const holder = document.createElement("textarea");
  holder.value = " ";
  holder.readOnly = true;
  holder.className = "fixed top-0 left-0 size-px opacity-0";
  // A textarea would rewrite line ends, so the text goes in through the event.
  holder.addEventListener("copy", (event) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  });
  // A dialog pulls focus back from anything outside itself.
  (focused?.closest("[role=dialog], [role=alertdialog], [role=menu]") ?? document.body).append(holder);
  holder.focus({ preventScroll: true });
  holder.select();
  const copied = document.execCommand("copy");
  if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  holder.remove();
  return copied;
}

/** Resolves to whether the text reached the clipboard. */
async function copyText(text: string): Promise<boolean> {
  // In a frame, the Clipboard API is refused unless the embedding page allows it.
  if (!window.isSecureContext || window.self !== window.top) return copyBySelection(text);
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return copyBySelection(text);
  }
}

function useCopy(text: string, onCopied?: (text: string) => void): { copied: boolean; copy: () => void } {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    if (!copied) return;
    const timer = setTimeout(() => setCopied(false), 1500);
    return () => clearTimeout(timer);
  }, [copied]);

  function copy(): void {
    void copyText(text).then((done) => {
      setCopied(done);
      if (done) onCopied?.(text);
      else toast.error("The browser refused to copy. Select the text and copy it by hand.");
    });
  }
  return { copied, copy };
}

function Announcement({ copied }: { copied: boolean }): ReactNode {
  return copied ? (
    <span role="status" className="sr-only">
      Copied
    </span>
  ) : null;
}

interface CopyButtonProps extends ButtonLook {
  text: string;
  /** The name of a button that shows only its icon. */
  label?: string;
  /** Visible text, such as "Copy as curl". */
  children?: ReactNode;
  onCopied?: (text: string) => void;
}

export function CopyButton({
  text,
  label = "Copy",
  variant,
  size = "sm",
  children,
  onCopied,
}: CopyButtonProps): ReactNode {
  const { copied, copy } = useCopy(text, onCopied);
  const props = { variant, size, icon: copied ? <Check /> : <Copy />, onClick: copy };
  return (
    <span className="relative inline-flex shrink-0">
      {children ? <Button {...props}>{children}</Button> : <IconButton label={label} {...props} />}
      <Announcement copied={copied} />
    </span>
  );
}

/** An id that copies itself on a click. */
export function CopyableId({ id, className }: { id: string; className?: string }): ReactNode {
  const { copied, copy } = useCopy(id);
  return (
    <button
      type="button"
      title={`Copy ${id}`}
      onClick={copy}
      className={clsx(
        "group relative inline-flex max-w-full items-center gap-1.5 rounded-sm font-mono text-xs text-muted hover:text-ink",
        className,
      )}
    >
      <span className="truncate">{id}</span>
      {copied ? (
        <Check className="size-3 shrink-0 text-success" />
      ) : (
        <Copy className="size-3 shrink-0 opacity-0 group-hover:opacity-100 group-focus-visible:opacity-100" />
      )}
      <Announcement copied={copied} />
    </button>
  );
}

interface CopyFieldProps {
  label: string;
  value: string;
  onCopied?: (text: string) => void;
}

/** A value to take away, such as a secret, key or link: in full, with a copy button. */
export function CopyField({ label, value, onCopied }: CopyFieldProps): ReactNode {
  return (
    <div
      role="group"
      aria-label={label}
      className="flex items-center gap-2 rounded-lg border bg-subtle py-1.5 pr-1.5 pl-3"
    >
      <code className="min-w-0 flex-1 font-mono text-xs break-all select-all">{value}</code>
      <CopyButton text={value} onCopied={onCopied}>
        Copy
      </CopyButton>
    </div>
  );
}
