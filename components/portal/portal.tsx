"use client";

import { useSearchParams } from "next/navigation";
import { type ReactNode, useEffect, useEffectEvent, useLayoutEffect, useState } from "react";
import { ApiProvider } from "@/components/api/api-provider";
import { ConnectionNotice } from "@/components/api/connection-notice";
import { ScopeProvider } from "@/components/api/scope";
import { useSession } from "@/components/api/use-session";
import { SearchDialog, useSearchShortcut } from "@/components/search/search-dialog";
import { Warnings } from "@/components/shell/warnings";
import { accentVariables } from "@/components/theme/palette";
import { parseTheme } from "@/components/theme/theme";
import { useTheme } from "@/components/theme/theme-provider";
import { CenteredPage } from "@/components/ui/centered-page";
import { Loaded } from "@/components/ui/states";
import { Brand, type Branding } from "./brand";
import { PortalFrame } from "./portal-frame";
import { usePortalToken } from "./use-portal-token";

/** Replaces the accent with an operator's `#rrggbb` colour. Set on the root, so that dialogs and menus follow. */
function BrandAccent({ color }: { color: string | null | undefined }): null {
  useLayoutEffect(() => {
    if (!color) return;
    const { style } = document.documentElement;
    const variables = Object.entries(accentVariables(color));
    for (const [name, value] of variables) style.setProperty(name, value);
    return () => variables.forEach(([name]) => style.removeProperty(name));
  }, [color]);
  return null;
}

interface PortalProps {
  branding: Branding;
  children: ReactNode;
}

function Closed({ branding, title }: { branding: Branding; title: string }): ReactNode {
  const advice = `Open this page again from ${branding.name || "the product that sent you here"}.`;
  return <CenteredPage brand={<Brand {...branding} />} title={title} description={advice} />;
}

function Opened({ branding, children }: PortalProps): ReactNode {
  const query = useSession();
  const session = query.data;
  const [searching, setSearching] = useState(false);
  useSearchShortcut(() => setSearching(true));
  if (session && session.kind !== "portal") return <Closed branding={branding} title="This is not a portal link" />;
  return (
    <PortalFrame
      branding={branding}
      readOnly={session?.permissions.includes("webhooks:write") === false}
      onSearch={() => setSearching(true)}
    >
      <Loaded query={query}>
        {(known) => (
          <ScopeProvider surface="portal" session={known} workspace={known.workspace ?? ""}>
            <ConnectionNotice />
            <Warnings />
            {children}
            <SearchDialog open={searching} onOpenChange={setSearching} />
          </ScopeProvider>
        )}
      </Loaded>
    </PortalFrame>
  );
}

/** `?theme=dark` lets the page around a frame choose. */
function useLinkedTheme(): void {
  const linked = useSearchParams().get("theme");
  const { setTheme } = useTheme();
  const follow = useEffectEvent((theme: string): void => setTheme(parseTheme(theme)));
  useEffect(() => {
    if (linked) follow(linked);
  }, [linked]);
}

export function Portal({ branding, children }: PortalProps): ReactNode {
  const token = usePortalToken();
  const [refused, setRefused] = useState<string>();
  const expired = Boolean(token) && token === refused;
  useLinkedTheme();
  useEffect(() => {
    // The page around the frame can reply with a new link. Only a listed origin can be that page.
    if (expired) window.parent.postMessage({ type: "hookline:expired" }, "*");
  }, [expired]);

  function content(): ReactNode {
    if (token === undefined) return null;
    if (token === null) return <Closed branding={branding} title="This link is not complete" />;
    if (expired) return <Closed branding={branding} title="This link has expired" />;
    return (
      <ApiProvider key={token} token={token} onUnauthenticated={() => setRefused(token)}>
        <Opened branding={branding}>{children}</Opened>
      </ApiProvider>
    );
  }
  return (
    <>
      <BrandAccent color={branding.color} />
      {content()}
    </>
  );
}
