"use client";

import { RotateCw } from "lucide-react";
import type { ReactNode } from "react";
import { useApiMutation } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { Button, type ButtonLook } from "@/components/ui/button";
import { toast } from "@/components/ui/toast";
import type { Delivery } from "@/lib/contracts/operations/deliveries";

interface RedeliverButtonProps extends ButtonLook {
  delivery: Delivery;
  disabled: boolean;
}

/** Spins until the new attempt is logged. */
export function RedeliverButton({ delivery, ...props }: RedeliverButtonProps): ReactNode {
  const { can } = useScope();
  const redeliver = useApiMutation("deliveries_redeliver", {
    refreshes: ["deliveries_get", "deliveries_list", "events_get"],
    onError: toast.error,
  });
  if (!can("deliveries_redeliver")) return null;
  return (
    <Button
      {...props}
      disabled={props.disabled || delivery.erased_at !== null}
      icon={<RotateCw />}
      loading={redeliver.isPending || delivery.redelivering}
      onClick={() => redeliver.mutate({ id: delivery.id })}
    >
      Redeliver
    </Button>
  );
}
