"use client";

import { type ReactNode, useState } from "react";
import { useApiMutation } from "@/components/api/hooks";
import { toast } from "@/components/ui/toast";
import type { Webhook } from "@/lib/contracts/webhook";
import { changesBetween, valuesOf, type WebhookValues } from "./form/values";
import { WebhookFormDialog } from "./form/webhook-form-dialog";

export function EditWebhook({ webhook, onClose }: { webhook: Webhook; onClose: () => void }): ReactNode {
  const [initial] = useState(() => valuesOf(webhook));
  const update = useApiMutation("webhooks_update");

  async function save(values: WebhookValues): Promise<void> {
    await update.mutateAsync({ id: webhook.id, ...changesBetween(initial, values) });
    toast.success("Webhook saved.");
    onClose();
  }
  return <WebhookFormDialog creating={false} initial={initial} onSave={save} onClose={onClose} />;
}
