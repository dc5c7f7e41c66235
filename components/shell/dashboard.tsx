"use client";

import { useSearchParams } from "next/navigation";
import { type ReactNode, useEffect, useState } from "react";
import { ApiProvider } from "@/components/api/api-provider";
import { useApiQuery } from "@/components/api/hooks";
import { ScopeProvider } from "@/components/api/scope";
import { Button } from "@/components/ui/button";
import { CenteredPage } from "@/components/ui/centered-page";
import { ApiError } from "@/lib/client";
import { DEFAULT_WORKSPACE } from "@/lib/contracts/fields";
import { LIMITS } from "@/lib/contracts/limits";
import { Shell, ShellPlaceholder } from "./shell";
import { rememberWorkspace } from "./workspace-cookie";

interface DashboardProps {
  rememberedWorkspace: string | undefined;
  children: ReactNode;
}

function signInAgain(): void {
  const { pathname, search } = window.location;
  window.location.replace(`/login?${new URLSearchParams({ next: pathname + search }).toString()}`);
}

/** The workspace that a link names, else the one that was chosen last. */
function useChosenWorkspace(remembered: string | undefined): [string, (id: string) => void] {
  const linked = useSearchParams().get("workspace");
  const [chosen, choose] = useState(linked || remembered || DEFAULT_WORKSPACE);
  const [followed, setFollowed] = useState(linked);
  if (linked !== followed) {
    setFollowed(linked);
    if (linked) choose(linked);
  }
  useEffect(() => rememberWorkspace(chosen), [chosen]);
  return [chosen, choose];
}

function SignedIn({ rememberedWorkspace, children }: DashboardProps): ReactNode {
  const session = useApiQuery("session_get", {}, { refetchInterval: 60_000 });
  const workspaces = useApiQuery("workspaces_list", { limit: LIMITS.pageSize });
  const [chosen, choose] = useChosenWorkspace(rememberedWorkspace);

  const exists = workspaces.data?.next_cursor !== null || workspaces.data.data.some(({ id }) => id === chosen);
  // It was deleted, or it is newer than the list.
  const { refetch } = workspaces;
  useEffect(() => {
    if (!exists) void refetch();
  }, [exists, chosen, refetch]);

  if (!session.data || !workspaces.data) {
    const error = session.error ?? workspaces.error;
    if (!error || (error instanceof ApiError && error.status === 401)) return <ShellPlaceholder />;
    return (
      <CenteredPage title="The dashboard could not be loaded" description={error.message}>
        <Button variant="primary" className="w-full" onClick={() => window.location.reload()}>
          Try again
        </Button>
      </CenteredPage>
    );
  }

  return (
    <ScopeProvider
      surface="dashboard"
      session={session.data}
      workspace={exists ? chosen : DEFAULT_WORKSPACE}
      setWorkspace={choose}
    >
      <Shell workspaces={workspaces.data.data} unreachable={session.isRefetchError}>
        {children}
      </Shell>
    </ScopeProvider>
  );
}

export function Dashboard(props: DashboardProps): ReactNode {
  return (
    <ApiProvider onUnauthenticated={signInAgain}>
      <SignedIn {...props} />
    </ApiProvider>
  );
}
