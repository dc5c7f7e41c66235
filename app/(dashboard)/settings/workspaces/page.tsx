import type { Metadata } from "next";
import type { ReactNode } from "react";
import { WorkspaceList } from "@/components/workspaces/workspace-list";

export const metadata: Metadata = { title: "Workspaces" };

export default function WorkspacesPage(): ReactNode {
  return <WorkspaceList />;
}
