"use client";

import clsx from "clsx";
import { X } from "lucide-react";
import * as Primitive from "radix-ui/dialog";
import { type ReactNode, useRef } from "react";
import { IconButton } from "./icon-button";

interface PanelProps {
  open: boolean;
  onOpenChange: (open: boolean) => void;
  title: ReactNode;
  description?: ReactNode;
  /** Sits beside the close button. */
  actions?: ReactNode;
  /** Stays in view below the scrolling body. A submit button here reaches its form through `form="id"`. */
  footer?: ReactNode;
  /** A stray click outside does not close it: for forms, and for things shown only once. */
  persistent?: boolean;
  children?: ReactNode;
}

interface FrameProps extends PanelProps {
  placement: string;
  look: string;
  role?: "dialog" | "alertdialog";
}

const FIRST_FIELD = "input:not([type=hidden], [aria-hidden], [readonly], :disabled), [data-autofocus]";

/** When one dialog takes the place of another, nothing has the focus, and the first one's opener stands for both. */
let lastOpener: Element | null = null;

function Frame({ placement, look, role = "dialog", ...props }: FrameProps): ReactNode {
  const panel = useRef<HTMLDivElement>(null);
  const opener = useRef<Element | null>(null);

  function takeFocus(event: Event): void {
    event.preventDefault();
    if (document.activeElement !== document.body) lastOpener = document.activeElement;
    opener.current = lastOpener;
    (panel.current?.querySelector<HTMLElement>(FIRST_FIELD) ?? panel.current)?.focus();
  }

  // Radix returns focus only to its own trigger, and these panels are opened by state.
  function returnFocus(event: Event): void {
    event.preventDefault();
    if (opener.current instanceof HTMLElement) opener.current.focus({ preventScroll: true });
  }

  return (
    <Primitive.Root open={props.open} onOpenChange={props.onOpenChange}>
      <Primitive.Portal>
        <Primitive.Overlay className={clsx("fixed inset-0 z-40 flex bg-scrim", placement)}>
          <Primitive.Content
            ref={panel}
            role={role}
            {...(!props.description && { "aria-describedby": undefined })}
            onOpenAutoFocus={takeFocus}
            onCloseAutoFocus={returnFocus}
            onInteractOutside={(event) => props.persistent && event.preventDefault()}
            className={clsx("flex max-h-full w-full min-w-0 flex-col bg-surface shadow-overlay outline-none", look)}
          >
            <div className="flex items-start gap-1 pt-4 pr-3 pb-2 pl-5">
              <div className="min-w-0 flex-1 pt-0.5 wrap-anywhere">
                <Primitive.Title className="text-[0.9375rem] leading-6 font-semibold">{props.title}</Primitive.Title>
                {props.description && (
                  <Primitive.Description asChild>
                    <div className="mt-0.5 text-muted">{props.description}</div>
                  </Primitive.Description>
                )}
              </div>
              {props.actions}
              <Primitive.Close asChild>
                <IconButton label="Close" size="sm" icon={<X />} />
              </Primitive.Close>
            </div>
            <div className="relative min-h-0 flex-1 overflow-y-auto px-5 pt-2 pb-5 empty:pb-1">{props.children}</div>
            {props.footer && <div className="flex flex-wrap justify-end gap-2 border-t px-5 py-3">{props.footer}</div>}
          </Primitive.Content>
        </Primitive.Overlay>
      </Primitive.Portal>
    </Primitive.Root>
  );
}

interface DialogProps extends PanelProps, Pick<FrameProps, "role"> {
  size?: "sm" | "md" | "lg";
}

export function Dialog({ size = "md", ...props }: DialogProps): ReactNode {
  const width = { sm: "max-w-md", md: "max-w-xl", lg: "max-w-3xl" }[size];
  return (
    <Frame
      {...props}
      placement="items-start justify-center p-3 sm:pt-[8vh] sm:pb-8"
      look={clsx("animate-rise rounded-xl border", width)}
    />
  );
}

interface SheetProps extends PanelProps {
  size?: "sm" | "md" | "lg";
}

/** A full-height panel at the right edge of the window. */
export function Sheet({ size = "md", ...props }: SheetProps): ReactNode {
  const width = { sm: "max-w-72", md: "max-w-xl", lg: "max-w-3xl" }[size];

  return <Frame {...props} placement="justify-end" look={clsx("animate-slide-left border-l", width)} />;
}
