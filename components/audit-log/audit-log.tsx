"use client";

import { ScrollText, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useApiList } from "@/components/api/hooks";
import { ChoiceFilter } from "@/components/log/choice-filter";
import { TimeFilter } from "@/components/log/time-filter";
import { clearUrlParams, useUrlParams } from "@/components/log/use-url-params";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { LoadMore } from "@/components/ui/load-more";
import { PageHeader } from "@/components/ui/page-header";
import { RelativeTime } from "@/components/ui/relative-time";
import { EmptyState, Loaded } from "@/components/ui/states";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import type { AuditEntry } from "@/lib/contracts/operations/audit-log";
import { ACTION_LABELS, actionLabel, targetName } from "./actions";
import { ACTOR_KINDS, AuditEntryDialog } from "./audit-entry";

// `in`, because `workspace` in the query switches the whole dashboard.
const FILTERS = ["action", "since", "until", "actor_id", "target", "in"] as const;
const CHIPS = [
  ["actor_id", "Caller"],
  ["target", "Target"],
  ["in", "Workspace"],
] as const;
const ACTIONS = Object.entries(ACTION_LABELS).map(([value, label]) => ({ value, label }));

function EntryTable({ entries, onOpen }: { entries: AuditEntry[]; onOpen: (entry: AuditEntry) => void }): ReactNode {
  const head = (
    <>
      <Th>When</Th>
      <Th hideBelow="sm">Who</Th>
      <Th>What</Th>
      <Th hideBelow="md">Workspace</Th>
    </>
  );
  return (
    <Table label="Audit log" head={head}>
      {entries.map((entry) => (
        <Tr key={entry.id} onOpen={() => onOpen(entry)}>
          <Td className="text-muted">
            <RelativeTime time={entry.created_at} />
          </Td>
          <Td hideBelow="sm" className="max-w-64 truncate">
            {entry.actor.kind === "api_key" && <Badge className="mr-2">{ACTOR_KINDS.api_key}</Badge>}
            {entry.actor.name}
          </Td>
          <Td grow>
            <button type="button" onClick={() => onOpen(entry)} className="mr-2 rounded-sm font-medium">
              {actionLabel(entry)}
            </button>
            <span className="text-muted">{targetName(entry)}</span>
          </Td>
          <Td hideBelow="md" className="max-w-40 truncate font-mono text-xs text-muted">
            {entry.workspace}
          </Td>
        </Tr>
      ))}
    </Table>
  );
}

export function AuditLog(): ReactNode {
  const params = useUrlParams(FILTERS);
  const { in: workspace, ...filters } = params;
  const entries = useApiList("audit_log_list", { ...filters, workspace });
  const [opened, open] = useState<AuditEntry>();
  const filtered = Object.keys(params).length > 0;

  const empty = (
    <EmptyState
      icon={<ScrollText />}
      title={filtered ? "No entry matches" : "Nothing has been changed yet"}
      actions={filtered && <Button onClick={() => clearUrlParams(FILTERS)}>Clear filters</Button>}
    />
  );
  return (
    <>
      <PageHeader title="Audit log" description="Who changed what, and when, in every workspace." />
      <div className="mb-3 flex flex-wrap gap-2">
        <ChoiceFilter label="Action" all="All actions" param="action" value={params.action} options={ACTIONS} />
        <TimeFilter period={params} />
        {CHIPS.filter(([name]) => params[name]).map(([name, label]) => (
          <Button key={name} icon={<X />} className="max-w-full font-normal" onClick={() => clearUrlParams([name])}>
            <span className="sr-only">Remove the filter</span>
            {label} <span className="truncate font-mono text-xs">{params[name]}</span>
          </Button>
        ))}
      </div>
      <Loaded query={entries}>{(all) => (all.length > 0 ? <EntryTable entries={all} onOpen={open} /> : empty)}</Loaded>
      <LoadMore query={entries} />
      {opened && <AuditEntryDialog entry={opened} onClose={() => open(undefined)} />}
    </>
  );
}
