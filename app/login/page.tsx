import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Login } from "@/components/sign-in/login";
import { ownPath } from "@/lib/contracts/sign-in";
import { currentRuntime } from "@/lib/runtime/current";

export const metadata: Metadata = { title: "Sign in" };

type Query = Record<string, string | string[] | undefined>;

export default async function LoginPage({ searchParams }: { searchParams: Promise<Query> }): Promise<ReactNode> {
  const { next, error } = await searchParams;
  const { config, services } = await currentRuntime();
  const hasOwner = await services.database.stores.users.anyExists().catch(() => true);
  return (
    <Login
      next={ownPath(next?.toString())}
      refusal={error?.toString()}
      providerName={config.oidc?.name}
      hasOwner={hasOwner}
    />
  );
}
