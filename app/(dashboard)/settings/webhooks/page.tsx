import type { Metadata } from "next";
import type { ReactNode } from "react";
import { WebhookList } from "@/components/webhooks/webhook-list";

export const metadata: Metadata = { title: "Webhooks" };

export default function WebhooksPage(): ReactNode {
  return <WebhookList />;
}
