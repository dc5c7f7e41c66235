import type { Metadata } from "next";
import type { ReactNode } from "react";
import { WebhookDetail } from "@/components/webhooks/webhook-detail";

export const metadata: Metadata = { title: "Webhook" };

export default async function WebhookPage({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  return <WebhookDetail id={(await params).id} />;
}
