import type { Metadata } from "next";
import { redirect } from "next/navigation";
import { connection } from "next/server";
import type { ReactNode } from "react";
import { Setup } from "@/components/sign-in/setup";
import { currentRuntime } from "@/lib/runtime/current";

export const metadata: Metadata = { title: "Set up" };

export default async function SetupPage(): Promise<ReactNode> {
  await connection();
  const { services } = await currentRuntime();
  if (await services.database.stores.users.anyExists()) redirect("/");
  return <Setup />;
}
