"use client";

import { useApiMutation } from "@/components/api/hooks";
import { toast } from "@/components/ui/toast";
import type { Webhook } from "@/lib/contracts/webhook";

export function useEnable({ id }: Webhook): { enable: () => void; enabling: boolean } {
  const update = useApiMutation("webhooks_update", {
    onSuccess: () => toast.success("Webhook enabled."),
    onError: toast.error,
  });
  return { enable: () => update.mutate({ id, active: true }), enabling: update.isPending };
}
