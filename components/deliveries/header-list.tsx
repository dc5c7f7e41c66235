import type { ReactNode } from "react";
import { CopyButton } from "@/components/ui/copy-button";

/** Names and values, as of HTTP headers or an event's metadata. */
export function HeaderList({ label, headers }: { label: string; headers: Record<string, string> }): ReactNode {
  const entries = Object.entries(headers);
  return (
    <div role="group" aria-label={label} className="min-w-0 rounded-lg border bg-subtle">
      <div className="flex min-h-9 items-center justify-between border-b pr-1 pl-3 text-xs font-medium text-muted">
        {label}
        <CopyButton label={`Copy ${label}`} text={entries.map((entry) => entry.join(": ")).join("\n")} />
      </div>
      <ul className="px-3 py-2.5 font-mono text-xs break-all">
        {entries.map(([name, value]) => (
          <li key={name} className="pl-4 -indent-4">
            <span className="text-muted">{name}:</span> {value}
          </li>
        ))}
      </ul>
    </div>
  );
}
