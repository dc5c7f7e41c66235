"use client";

import { CircleAlert, CircleCheck, X } from "lucide-react";
import { type ReactNode, useSyncExternalStore } from "react";
import { errorMessage } from "./error-message";
import { IconButton } from "./icon-button";

interface Toast {
  id: number;
  failed: boolean;
  message: string;
}

const NONE: Toast[] = [];
const listeners = new Set<() => void>();
let shown = NONE;
let lastId = 0;

function publish(toasts: Toast[]): void {
  shown = toasts;
  listeners.forEach((listener) => listener());
}

function dismiss(id: number): void {
  publish(shown.filter((item) => item.id !== id));
}

function show(message: string, failed: boolean): void {
  const id = ++lastId;
  publish([...shown.filter((item) => item.message !== message).slice(-2), { id, failed, message }]);
  setTimeout(() => dismiss(id), failed ? 10_000 : 4_000);
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const toast = {
  success: (message: string): void => show(message, false),
  /** Takes a message or anything that was thrown. */
  error: (cause: unknown): void => show(typeof cause === "string" ? cause : errorMessage(cause), true),
};

export function Toaster(): ReactNode {
  const toasts = useSyncExternalStore(
    subscribe,
    () => shown,
    () => NONE,
  );
  return (
    <div
      aria-live="polite"
      className="pointer-events-none fixed inset-x-3 bottom-5 z-60 flex flex-col items-center gap-2"
    >
      {toasts.map(({ id, failed, message }) => (
        <div
          key={id}
          className="flex max-w-md animate-rise items-center gap-2 rounded-lg border bg-surface py-1.5 pr-1.5 pl-3 shadow-overlay"
        >
          {failed ? (
            <CircleAlert className="size-4 shrink-0 text-danger" />
          ) : (
            <CircleCheck className="size-4 shrink-0 text-success" />
          )}
          <p className="min-w-0 wrap-anywhere">{message}</p>
          <IconButton
            label="Dismiss"
            size="sm"
            icon={<X />}
            className="pointer-events-auto"
            onClick={() => dismiss(id)}
          />
        </div>
      ))}
    </div>
  );
}
