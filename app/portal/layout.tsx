import type { Metadata } from "next";
import { connection } from "next/server";
import type { ReactNode } from "react";
import type { Branding } from "@/components/portal/brand";
import { Portal } from "@/components/portal/portal";
import { currentRuntime } from "@/lib/runtime/current";

/** Read here, without a token, so that the page for an expired link carries it too. */
async function branding(): Promise<Branding> {
  await connection();
  const { portal_name, portal_logo_url, portal_color } = (await currentRuntime()).services.registry.settings;
  return { name: portal_name, logoUrl: portal_logo_url, color: portal_color };
}

export async function generateMetadata(): Promise<Metadata> {
  const { name } = await branding();
  // Next puts the page's title in place of every %s, also one in the name.
  const suffix = name && ` · ${name.replaceAll("%s", "% s")}`;
  return { title: { absolute: `Webhooks${suffix}`, template: `%s${suffix}` } };
}

export default async function PortalLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  return <Portal branding={await branding()}>{children}</Portal>;
}
