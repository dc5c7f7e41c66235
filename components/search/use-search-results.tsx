"use client";

import { TextSearch } from "lucide-react";
import type { ReactNode } from "react";
import { useApiQuery } from "@/components/api/hooks";
import { type Scope, useScope } from "@/components/api/scope";
import { StatusBadge } from "@/components/deliveries/status-marks";
import { EventOutcome } from "@/components/events/event-outcome";
import { DataPreview } from "@/components/log/data-preview";
import { ALL_PAGES } from "@/components/shell/pages";
import { Badge } from "@/components/ui/badge";
import { countOf } from "@/components/ui/quantities";
import { RelativeTime } from "@/components/ui/relative-time";
import { useSettled } from "@/components/ui/use-settled";
import { destinationName } from "@/components/webhooks/webhook-name";
import type { OperationOutput } from "@/lib/client";
import { ALL_WORKSPACES } from "@/lib/contracts/fields";
import type { ListedDelivery } from "@/lib/contracts/operations/deliveries";
import type { ListedEvent } from "@/lib/contracts/operations/events";

type Match = OperationOutput<"search_find">["data"][number];

interface Result {
  key: string;
  address: string;
  content: ReactNode;
}

const PAYLOADS_SHOWN = 6;
const KINDS: Record<Match["kind"], string> = {
  event: "Event",
  delivery: "Delivery",
  webhook: "Webhook",
  workspace: "Workspace",
  event_type: "Event type",
};

function addressOf({ can, href }: Scope, { kind, id, workspace }: Match): string {
  if (kind === "event_type") return href("/deliveries", { event_type: id });
  if (kind === "workspace") return href("/", { workspace });
  if (kind === "webhook") return href(`/settings/webhooks/${id}`, { workspace });
  if (kind === "delivery") return href("/deliveries", { workspace, delivery: id });
  return can("events_get")
    ? href("/events", { workspace, event: id })
    : href("/deliveries", { workspace, event_id: id });
}

function namedResult(scope: Scope, match: Match): Result {
  const { kind, id, label, workspace } = match;
  const owner = kind !== "workspace" && workspace !== scope.workspace && match.workspace_name;
  const content = (
    <>
      <Badge className="shrink-0">{KINDS[kind]}</Badge>
      <span className={kind === "workspace" ? "flex-1 truncate" : "flex-1 truncate font-mono text-xs"}>{label}</span>
      <span className="max-w-2/5 truncate text-xs text-muted">
        {kind === "workspace" ? id : [owner, match.description].filter(Boolean).join(" · ")}
      </span>
      {(kind === "event" || kind === "delivery") && (
        <RelativeTime time={match.created_at} className="shrink-0 text-xs text-muted" />
      )}
    </>
  );
  return { key: `${kind} ${id}`, address: addressOf(scope, match), content };
}

function payloadResult({ href, showsAll }: Scope, q: string, row: ListedEvent | ListedDelivery): Result {
  const isEvent = "outcomes" in row;
  const content = (
    <>
      <div className="min-w-0 flex-1">
        <p className="truncate text-xs">
          <span className="font-mono font-medium">{isEvent ? row.type : row.event_type}</span>{" "}
          <span className="text-muted">{isEvent ? showsAll && row.workspace_name : destinationName(row)}</span>
        </p>
        <DataPreview {...row} />
      </div>
      <div className="flex shrink-0 flex-col items-end text-xs text-muted">
        {isEvent ? <EventOutcome event={row} worstOnly /> : <StatusBadge delivery={row} />}
        <RelativeTime time={row.created_at} />
      </div>
    </>
  );
  return isEvent
    ? { key: `event ${row.id}`, address: href("/events", { q, event: row.id }), content }
    : { key: `delivery ${row.id}`, address: href("/deliveries", { q, delivery: row.id }), content };
}

function pageResults({ surface, session, href }: Scope, q: string): Result[] {
  return (surface === "dashboard" ? ALL_PAGES : [])
    .filter(({ needs, label }) => session.permissions.includes(needs) && label.toLowerCase().includes(q.toLowerCase()))
    .map((page) => ({
      key: page.path,
      address: href(page.path),
      content: (
        <>
          <page.icon className="text-muted" />
          {page.label}
        </>
      ),
    }));
}

/** The log goes on where this search stops. */
function logResults({ can, href, showsAll, severalWorkspaces }: Scope, q: string, namesDelivery: boolean): Result[] {
  const log = can("events_list") && !namesDelivery ? "events" : "deliveries";
  const result = (label: string, address: string): Result => ({
    key: label,
    address,
    content: (
      <>
        <TextSearch className="text-muted" />
        <span className="truncate">{`${label} for “${q}”`}</span>
      </>
    ),
  });
  if (!severalWorkspaces || showsAll) return [result(`Search all ${log}`, href(`/${log}`, { q }))];
  return [
    result(`Search this workspace's ${log}`, href(`/${log}`, { q })),
    result("Search all workspaces", href(`/${log}`, { q, workspace: ALL_WORKSPACES })),
  ];
}

/** Pages, things with this name or id, and the newest payloads that hold the text. */
export function useSearchResults(typed: string): { results: Result[]; note: string | undefined } {
  const scope = useScope();
  const q = useSettled(typed) ?? "";
  const enabled = q !== "" && q === typed;
  const readsEvents = scope.can("events_list");
  const input = { workspace: scope.workspace, q, limit: PAYLOADS_SHOWN };
  const named = useApiQuery("search_find", { q }, { enabled, gcTime: 0 });
  const events = useApiQuery("events_list", input, { enabled: enabled && readsEvents, gcTime: 0 });
  const deliveries = useApiQuery("deliveries_list", input, { enabled: enabled && !readsEvents, gcTime: 0 });
  const payloads = readsEvents ? events : deliveries;

  const pages = pageResults(scope, typed);
  if (typed === "") return { results: pages, note: undefined };
  // Enter takes the first result, so nothing is listed that a later one could push down.
  if (!enabled || named.isPending) return { results: pages, note: "Searching…" };

  const found = [
    ...(named.data?.data ?? []).map((match) => namedResult(scope, match)),
    ...(payloads.data?.data ?? []).map((row) => payloadResult(scope, q, row)),
  ].filter(({ key }, index, all) => all.findIndex((other) => other.key === key) === index);

  function note(): string | undefined {
    const error = named.error ?? payloads.error;
    if (error) return error.message;
    if (!payloads.data) return "Searching payloads…";
    if (found.length + pages.length > 0) return undefined;
    const { next_cursor, searched } = payloads.data;
    return next_cursor ? `Nothing found in the newest ${countOf(searched?.events ?? 0, "event")}.` : "Nothing found.";
  }
  return {
    results: [...pages, ...found, ...logResults(scope, q, named.data?.data[0]?.kind === "delivery")],
    note: note(),
  };
}
