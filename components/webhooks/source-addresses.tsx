import type { ReactNode } from "react";
import { CopyableId } from "@/components/ui/copy-button";

/** For a receiver that sits behind an allow-list. */
export function SourceAddresses({ addresses }: { addresses: string[] }): ReactNode {
  return (
    <span className="inline-flex max-w-full flex-wrap gap-x-1">
      {addresses.map((address) => (
        <CopyableId key={address} id={address} />
      ))}
    </span>
  );
}
