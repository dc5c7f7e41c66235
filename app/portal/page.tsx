import type { ReactNode } from "react";
import { WebhookList } from "@/components/webhooks/webhook-list";

export default function PortalPage(): ReactNode {
  return <WebhookList />;
}
