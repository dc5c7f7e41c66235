"use client";

import { signIn } from "next-auth/react";
import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { toast } from "@/components/ui/toast";
import { useHydrated } from "./use-hydrated";

/** Sign-in through the OpenID provider, below a password form. */
export function ProviderButton({ name, next }: { name: string; next: string }): ReactNode {
  const hydrated = useHydrated();
  const [leaving, setLeaving] = useState(false);
  function leave(): void {
    setLeaving(true);
    signIn("oidc", { redirectTo: next })
      .catch(() => toast.error("Hookline could not be reached."))
      .finally(() => setLeaving(false));
  }
  return (
    <>
      <p className="my-4 flex items-center gap-3 text-xs text-muted before:h-px before:flex-1 before:bg-line after:h-px after:flex-1 after:bg-line">
        or
      </p>
      <Button className="w-full" disabled={!hydrated} loading={leaving} onClick={leave}>
        <span className="truncate">Continue with {name}</span>
      </Button>
    </>
  );
}
