import type { Metadata } from "next";
import type { ReactNode } from "react";
import { AuditLog } from "@/components/audit-log/audit-log";

export const metadata: Metadata = { title: "Audit log" };

export default function AuditLogPage(): ReactNode {
  return <AuditLog />;
}
