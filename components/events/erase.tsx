"use client";

import { Eraser } from "lucide-react";
import { type FormEvent, type ReactNode, useState } from "react";
import { useApiMutation, useApiQuery } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { Button } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { ConfirmDialog } from "@/components/ui/confirm-dialog";
import { countOf } from "@/components/ui/quantities";
import { toast } from "@/components/ui/toast";
import { PairRows } from "@/components/webhooks/form/pair-rows";
import { filledPairs, type Pair, pairsProblem } from "@/components/webhooks/form/pairs";
import { LIMITS } from "@/lib/contracts/limits";
import { holdsRows, OUTBOX_NOT_ERASED } from "@/lib/contracts/operations/outbox";

const CONSEQUENCES =
  "The payload, the metadata, and the bodies and headers of all attempts are erased, and pending deliveries end. " +
  "This cannot be undone. Backups keep their copies.";

export function EraseEvent({ id }: { id: string }): ReactNode {
  const [asking, setAsking] = useState(false);
  const erase = useApiMutation("events_erase", { onSuccess: () => toast.success("Erased the event's data.") });
  if (!useScope().can("events_erase")) return null;
  return (
    <>
      <Button size="sm" className="ml-auto" icon={<Eraser />} onClick={() => setAsking(true)}>
        Erase data
      </Button>
      <ConfirmDialog
        open={asking}
        onOpenChange={setAsking}
        title="Erase this event's data?"
        description={CONSEQUENCES}
        confirmLabel="Erase data"
        onConfirm={() => erase.mutateAsync({ id })}
      />
    </>
  );
}

function EraseMatchingDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { workspace, showsAll, can } = useScope();
  const outbox = useApiQuery("outbox_get", {}, { enabled: can("outbox_get") }).data;
  const [rows, setRows] = useState<Pair[]>([{ name: "", value: "", stored: false }]);
  const [problem, setProblem] = useState<string>();
  // A count reads the whole history, so it waits to be asked for. An edit withdraws it.
  const [counted, setCounted] = useState<Record<string, string>>();
  const input = { workspace, metadata: counted ?? {} };
  const count = useApiQuery(
    "events_erase_matching",
    { ...input, dry_run: true },
    { enabled: counted !== undefined, gcTime: 0, refetchOnWindowFocus: false },
  );
  const erase = useApiMutation("events_erase_matching", {
    refreshes: ["events_list", "events_get", "deliveries_list", "deliveries_get"],
    onSuccess: ({ erased }) => toast.success(`Erased ${countOf(erased, "event")}.`),
  });
  const matches = counted && count.data?.erased;
  const name = useApiQuery("workspaces_get", { id: workspace }, { enabled: !showsAll }).data?.name ?? workspace;
  const place = showsAll ? "all workspaces" : `the workspace ${name}`;

  function startCount(event: FormEvent): void {
    event.preventDefault();
    const pairs = filledPairs(rows);
    const found = pairs.length === 0 ? "Enter a name and a value." : pairsProblem(rows, "field");
    setProblem(found);
    if (found) return;
    if (counted) void count.refetch();
    setCounted(Object.fromEntries(pairs.map(({ name, value }) => [name, value])));
  }

  return (
    <ConfirmDialog
      open
      onOpenChange={onClose}
      title="Erase events by their metadata"
      description={CONSEQUENCES}
      confirmLabel={matches ? `Erase ${countOf(matches, "event")}` : "Erase events"}
      confirmDisabled={!matches}
      onConfirm={() => erase.mutateAsync(input)}
    >
      <form className="flex flex-col gap-3" onSubmit={startCount}>
        <PairRows
          label="Metadata"
          noun="field"
          example="user_id"
          hint={`An event must have all of these values, exactly, with any spaces. This searches ${place}.`}
          limit={LIMITS.metadataEntries}
          rows={rows}
          error={problem ?? count.error?.message}
          onChange={(next) => {
            setRows(next);
            setCounted(undefined);
          }}
        />
        <Button type="submit" className="self-start" loading={count.isFetching}>
          Count events
        </Button>
      </form>
      {outbox && holdsRows(outbox) && <Callout>{OUTBOX_NOT_ERASED}</Callout>}
      <div role="status" className="wrap-anywhere empty:hidden">
        {matches === 0 && <Callout>No event has this metadata.</Callout>}
        {!!matches && (
          <Callout tone="warning">
            {countOf(matches, "event")} in {place} will be erased.
          </Callout>
        )}
      </div>
    </ConfirmDialog>
  );
}

export function EraseMatching(): ReactNode {
  const [open, setOpen] = useState(false);
  if (!useScope().can("events_erase_matching")) return null;
  return (
    <>
      <Button icon={<Eraser />} onClick={() => setOpen(true)}>
        Erase by metadata
      </Button>
      {open && <EraseMatchingDialog onClose={() => setOpen(false)} />}
    </>
  );
}
