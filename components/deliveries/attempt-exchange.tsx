"use client";

import { parseAsStringLiteral, useQueryState } from "nuqs";
import { type ReactNode, useMemo } from "react";
import { curlCommand } from "@/components/log/curl-command";
import { CopyButton } from "@/components/ui/copy-button";
import { JsonViewer } from "@/components/ui/json-viewer";
import { Tabs } from "@/components/ui/tabs";
import { isPullUrl } from "@/components/webhooks/webhook-name";
import type { Attempt } from "@/lib/contracts/operations/deliveries";
import { HeaderList } from "./header-list";

const TAB = parseAsStringLiteral(["response", "request"]).withDefault("response");

function ResponseView({ attempt: { response, error } }: { attempt: Attempt }): ReactNode {
  if (!response) return <p className="wrap-anywhere text-muted">There was no response. {error?.message}</p>;
  return (
    <div className="flex flex-col gap-2">
      {response.body ? (
        <JsonViewer label="Response body" text={response.body} maxHeight="max-h-72" />
      ) : (
        <p className="text-muted">
          {Object.keys(response.headers).length > 0
            ? "The response had no body."
            : "The response was empty, or has been erased."}
        </p>
      )}
      {response.truncated && <p className="text-xs text-muted">Only the start of the body was kept.</p>}
      <HeaderList label="Response headers" headers={response.headers} />
    </div>
  );
}

function Acknowledgement({ attempt: { error } }: { attempt: Attempt }): ReactNode {
  return <p className="wrap-anywhere text-muted">{error?.message ?? "A consumer pulled it and acknowledged it."}</p>;
}

function PulledView({ request }: Pick<Attempt, "request">): ReactNode {
  return (
    <div className="flex flex-col gap-2">
      <JsonViewer label="Body" text={request.body} />
      <HeaderList label="Headers" headers={request.headers} />
    </div>
  );
}

function RequestView({ request }: Pick<Attempt, "request">): ReactNode {
  return (
    <div className="flex flex-col gap-2">
      <p className="font-mono text-xs break-all">
        <span className="font-semibold">POST</span> {request.url}
      </p>
      <JsonViewer label="Request body" text={request.body} />
      <HeaderList label="Request headers" headers={request.headers} />
      <p className="text-xs text-muted">
        The curl command repeats this request as logged. Fill in any masked values first. A receiver may refuse the old
        timestamp; Redeliver sends a newly signed request.
      </p>
    </div>
  );
}

/** What was sent and what came back. */
export function AttemptExchange({ attempt }: { attempt: Attempt }): ReactNode {
  // In the URL, the choice outlives this attempt, so the same tab shows while the reader steps through the log.
  const [tab, setTab] = useQueryState("attempt_tab", TAB);
  const curl = useMemo(() => curlCommand(attempt.request), [attempt.request]);
  // A pulled delivery has no response, and no URL that curl could send it to.
  const pulled = isPullUrl(attempt.request.url);
  return (
    <div className="relative">
      <Tabs
        label={`Attempt ${attempt.number}`}
        value={tab}
        onChange={(next) => void setTab(next)}
        tabs={
          pulled
            ? [
                { value: "response", label: "Result", content: <Acknowledgement attempt={attempt} /> },
                { value: "request", label: "Message", content: <PulledView request={attempt.request} /> },
              ]
            : [
                { value: "response", label: "Response", content: <ResponseView attempt={attempt} /> },
                { value: "request", label: "Request", content: <RequestView request={attempt.request} /> },
              ]
        }
      />
      {!pulled && (
        <div className="absolute top-0.5 right-0">
          <CopyButton variant="ghost" text={curl}>
            Copy as curl
          </CopyButton>
        </div>
      )}
    </div>
  );
}
