import type { ReactNode } from "react";
import { Badge, type Tone } from "@/components/ui/badge";
import type { Webhook } from "@/lib/contracts/webhook";

export function statusOf(webhook: Webhook): { label: string; tone: Tone } {
  if (!webhook.active) return { label: "Disabled", tone: webhook.disabled_reason === "manual" ? "neutral" : "danger" };
  if (webhook.failing) return { label: "Failing", tone: "danger" };
  if (webhook.failing_since && webhook.stats.pending > 0) return { label: "Retrying", tone: "warning" };
  return { label: "Active", tone: "success" };
}

export function WebhookStatus({ webhook }: { webhook: Webhook }): ReactNode {
  const { label, tone } = statusOf(webhook);
  return (
    <Badge dot tone={tone}>
      {label}
    </Badge>
  );
}
