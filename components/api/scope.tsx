"use client";

import { createContext, type ReactNode, use, useEffect, useEffectEvent, useMemo } from "react";
import type { OperationName } from "@/lib/client";
import { operationsByName } from "@/lib/contracts/operations";
import type { Session } from "@/lib/contracts/operations/session";
import { type LinkQuery, linkTo, type Surface } from "./links";

/** Who is looking and from where. It lets one component serve the dashboard and the portal. */
export interface Scope {
  surface: Surface;
  session: Session;
  workspace: string;
  /** Absent in the portal, which has one workspace. */
  setWorkspace?: (id: string) => void;
  can: (operation: OperationName) => boolean;
  href: (dashboardPath: string, query?: LinkQuery) => string;
}

const ScopeContext = createContext<Scope | null>(null);

type ScopeProviderProps = Omit<Scope, "can" | "href"> & { children: ReactNode };

export function ScopeProvider({ surface, session, workspace, setWorkspace, children }: ScopeProviderProps): ReactNode {
  const scope = useMemo<Scope>(
    () => ({
      surface,
      session,
      workspace,
      setWorkspace,
      can: (operation) => {
        const { permission } = operationsByName[operation];
        return session.permissions.includes(permission);
      },
      href: (path, query) => linkTo(surface, path, query),
    }),
    [surface, session, workspace, setWorkspace],
  );
  return <ScopeContext value={scope}>{children}</ScopeContext>;
}

export function useScope(): Scope {
  const scope = use(ScopeContext);
  if (!scope) throw new Error("useScope needs a ScopeProvider above it.");
  return scope;
}

/** A link can lead to an object of another workspace. This takes the dashboard there, once the object is known. */
export function useFollowWorkspace(owner: string | undefined): void {
  const { workspace, setWorkspace } = useScope();
  const follow = useEffectEvent((id: string): void => {
    if (id !== workspace) setWorkspace?.(id);
  });
  useEffect(() => {
    if (owner) follow(owner);
  }, [owner]);
}
