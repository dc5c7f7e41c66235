import type { Metadata } from "next";
import type { ReactNode } from "react";
import { GeneralSettings } from "@/components/settings/general-settings";

export const metadata: Metadata = { title: "General settings" };

export default function GeneralSettingsPage(): ReactNode {
  return <GeneralSettings />;
}
