"use client";

import { RotateCw } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useApiMutation } from "@/components/api/hooks";
import type { Log } from "@/components/log/use-log";
import { Button } from "@/components/ui/button";
import { ConfirmDialog } from "@/components/ui/confirm-dialog";
import { countOf, formatCount } from "@/components/ui/quantities";
import { toast } from "@/components/ui/toast";
import { LIMITS } from "@/lib/contracts/limits";
import type { Delivery, ListedDelivery } from "@/lib/contracts/operations/deliveries";
import type { Webhook } from "@/lib/contracts/webhook";
import { SelectAllMatching } from "./select-all-matching";
import type { Selection } from "./use-selection";

interface SelectionBarProps {
  selection: Selection;
  log: Log<ListedDelivery>;
  webhooks: ReadonlyMap<string, Webhook>;
}

function count(deliveries: readonly Delivery[]): string {
  return countOf(deliveries.length, "delivery", "deliveries");
}

export function SelectionBar({ selection, log, webhooks }: SelectionBarProps): ReactNode {
  const [confirming, setConfirming] = useState(false);
  const redeliver = useApiMutation("deliveries_redeliver_many", { refreshes: [] });
  const [selecting, setSelecting] = useState(false);
  const shown = new Map(log.items?.map((delivery) => [delivery.id, delivery]));
  const chosen = [...selection.rows.values()].map((delivery) => shown.get(delivery.id) ?? delivery);
  // One delivery that is erased, or of a disabled webhook, would have the whole request refused.
  const whole = chosen.filter((delivery) => delivery.erased_at === null);
  const sendable = whole.filter((delivery) => webhooks.get(delivery.webhook_id)?.active !== false);
  const arrived = sendable.filter((delivery) => delivery.status === "succeeded").length;
  const skipped = whole.length - sendable.length;
  const erased = chosen.length - whole.length;

  async function send(): Promise<void> {
    const oldestFirst = sendable.toSorted((left, right) => (left.id < right.id ? -1 : 1));
    for (let start = 0; start < oldestFirst.length; start += LIMITS.pageSize) {
      const part = oldestFirst.slice(start, start + LIMITS.pageSize);
      await redeliver.mutateAsync({ ids: part.map((delivery) => delivery.id) });
      // Should a later part fail, confirming again does not send this one twice.
      selection.set(part, false);
    }
    selection.clear();
    void log.query.refetch();
    toast.success(`Queued ${count(sendable)}.`);
  }

  return (
    <>
      {selection.rows.size > 0 && (
        <div className="fixed inset-x-0 bottom-5 z-20 mx-auto flex w-fit max-w-[calc(100%-2rem)] animate-rise flex-wrap items-center justify-center gap-2 rounded-lg border border-line-strong bg-surface py-2 pr-2 pl-4 shadow-overlay">
          <span role="status" className="mr-2 font-medium tabular-nums">
            {formatCount(chosen.length)} selected
          </span>
          {log.query.hasNextPage && (
            <SelectAllMatching source={log.source} selection={selection} loading={selecting} onLoading={setSelecting} />
          )}
          <Button variant="ghost" onClick={selection.clear}>
            Clear
          </Button>
          <Button variant="primary" icon={<RotateCw />} disabled={selecting} onClick={() => setConfirming(true)}>
            Redeliver selected
          </Button>
        </div>
      )}
      <ConfirmDialog
        open={confirming}
        onOpenChange={setConfirming}
        tone="primary"
        title={`Redeliver ${count(sendable)}?`}
        description="Each delivery is sent once more, with the same id and body."
        confirmLabel="Redeliver"
        confirmDisabled={sendable.length === 0}
        onConfirm={send}
      >
        {arrived + skipped + erased > 0 && (
          <ul className="list-disc pl-4">
            {arrived > 0 && <li>Already delivered, and will be sent again: {formatCount(arrived)}</li>}
            {skipped > 0 && <li>Skipped because their webhook is disabled: {formatCount(skipped)}</li>}
            {erased > 0 && <li>Skipped because their data was erased: {formatCount(erased)}</li>}
          </ul>
        )}
      </ConfirmDialog>
    </>
  );
}
