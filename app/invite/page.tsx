import type { Metadata } from "next";
import { connection } from "next/server";
import type { ReactNode } from "react";
import { Invitation } from "@/components/sign-in/invitation";
import { currentRuntime } from "@/lib/runtime/current";

export const metadata: Metadata = { title: "Invitation" };

export default async function InvitePage(): Promise<ReactNode> {
  await connection();
  return <Invitation providerName={(await currentRuntime()).config.oidc?.name} />;
}
