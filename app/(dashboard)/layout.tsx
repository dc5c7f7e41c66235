import { cookies } from "next/headers";
import type { ReactNode } from "react";
import { Dashboard } from "@/components/shell/dashboard";
import { WORKSPACE_COOKIE } from "@/components/shell/workspace-cookie";

export default async function DashboardLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  return <Dashboard rememberedWorkspace={(await cookies()).get(WORKSPACE_COOKIE)?.value}>{children}</Dashboard>;
}
