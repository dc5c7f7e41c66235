import {
  Activity,
  Boxes,
  Braces,
  KeyRound,
  type LucideIcon,
  Radio,
  ScrollText,
  Send,
  Settings,
  Tags,
  Users,
  Webhook,
} from "lucide-react";
import type { Permission } from "@/lib/contracts/permissions";

export interface DashboardPage {
  path: string;
  label: string;
  icon: LucideIcon;
  needs: Permission;
}

export const ACTIVITY_PAGES: DashboardPage[] = [
  { path: "/", label: "Overview", icon: Activity, needs: "webhooks:read" },
  { path: "/deliveries", label: "Deliveries", icon: Send, needs: "webhooks:read" },
  { path: "/events", label: "Events", icon: Radio, needs: "events:read" },
];

export const SETTINGS_PAGES: DashboardPage[] = [
  { path: "/settings/webhooks", label: "Webhooks", icon: Webhook, needs: "webhooks:read" },
  { path: "/settings/event-types", label: "Event types", icon: Tags, needs: "catalogue:read" },
  { path: "/settings/formats", label: "Formats", icon: Braces, needs: "catalogue:read" },
  { path: "/settings/api-keys", label: "API keys", icon: KeyRound, needs: "keys:read" },
  { path: "/settings/workspaces", label: "Workspaces", icon: Boxes, needs: "workspaces:read" },
  { path: "/settings/users", label: "Users", icon: Users, needs: "users:read" },
  { path: "/settings/audit-log", label: "Audit log", icon: ScrollText, needs: "audit:read" },
  { path: "/settings/general", label: "General", icon: Settings, needs: "settings:read" },
];

export const ALL_PAGES: DashboardPage[] = [...ACTIVITY_PAGES, ...SETTINGS_PAGES];

export function pageAt(pathname: string): DashboardPage | undefined {
  return ALL_PAGES.find(({ path }) => pathname === path || pathname.startsWith(`${path}/`));
}
