"use client";

import type { ReactNode } from "react";
import { useApiQuery } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { CodeBlock } from "@/components/ui/code-block";
import { countOf, formatCount, formatSpan } from "@/components/ui/quantities";
import { RelativeTime } from "@/components/ui/relative-time";
import { OUTBOX_COUNTED_ROWS, OUTBOX_HOLDS_RETENTION, type OutboxStatus } from "@/lib/contracts/operations/outbox";
import { type Verdict, VerdictHeading } from "./verdict-heading";

const LATE_SECONDS = 60;
const RETRY_SQL = "update hookline_outbox set error = null where error is not null;";

/** Undefined without an outbox, and for a caller who may not see it. */
function useOutbox(refetchMs: number): OutboxStatus | undefined {
  const enabled = useScope().can("outbox_get");
  const { data } = useApiQuery(
    "outbox_get",
    {},
    { enabled, refetchInterval: ({ state }) => state.data?.enabled !== false && refetchMs },
  );
  return data?.enabled ? data : undefined;
}

function rows(count: number): string {
  return count < OUTBOX_COUNTED_ROWS ? countOf(count, "row") : `${formatCount(count)} or more rows`;
}

function verdictOf({ problem, lag_seconds: lag, refused }: OutboxStatus): Verdict {
  if (problem) return ["danger", "The outbox is not being published"];
  if (lag !== null && lag >= LATE_SECONDS) return ["warning", `The outbox is ${formatSpan(lag * 1000)} behind`];
  if (refused) return ["warning", `${rows(refused)} of the outbox ${refused === 1 ? "was" : "were"} refused`];
  return ["success", "The outbox is being published"];
}

function RefusedRow({ row }: { row: OutboxStatus["refused_rows"][number] }): ReactNode {
  return (
    <li className="px-4 py-2.5">
      <div className="flex flex-wrap items-baseline gap-x-3">
        <span className="font-medium tabular-nums">Row {row.id}</span>
        <span className="max-w-full truncate font-mono text-xs">{row.type}</span>
        {row.workspace && <span className="max-w-full truncate text-xs text-muted">in {row.workspace}</span>}
        <RelativeTime time={row.created_at} className="ml-auto text-xs text-muted" />
      </div>
      <p className="text-muted wrap-anywhere">{row.error}</p>
    </li>
  );
}

/** The outbox serves the whole installation, so this is the same in every workspace. */
export function OutboxCard(): ReactNode {
  const status = useOutbox(5_000);
  if (!status) return null;
  const { problem, waiting, lag_seconds: lag, refused, refused_rows: listed } = status;
  return (
    <Card flush role="region" aria-label="Outbox" className="divide-y">
      <VerdictHeading verdict={verdictOf(status)}>
        {waiting !== null && (
          <p className="flex flex-wrap gap-x-4 text-xs leading-6 tabular-nums">
            <span>{rows(waiting)} waiting</span>
            <span>Lag {formatSpan((lag ?? 0) * 1000)}</span>
          </p>
        )}
      </VerdictHeading>
      {problem && (
        <div className="flex flex-col gap-2 px-4 py-3">
          <p className="whitespace-pre-wrap wrap-anywhere">{problem.message}</p>
          {problem.sql && <CodeBlock label="SQL that fixes it" code={problem.sql} />}
          <p className="text-xs text-muted">{OUTBOX_HOLDS_RETENTION}</p>
        </div>
      )}
      {listed.length > 0 && (
        <>
          <ul aria-label="Refused rows" className="divide-y">
            {listed.map((row) => (
              <RefusedRow key={row.id} row={row} />
            ))}
          </ul>
          <div className="flex flex-col gap-2 px-4 py-3">
            <p className="text-muted">
              {refused !== null &&
                refused > listed.length &&
                `These are the newest of ${rows(refused)} that were refused. `}
              A refused row stays in your product&apos;s database until you retry or delete it. Fix the cause first.
            </p>
            <CodeBlock label="SQL that retries all refused rows" code={RETRY_SQL} />
          </div>
        </>
      )}
    </Card>
  );
}

/** For the pages that do not have the card. */
export function OutboxWarning(): ReactNode {
  const { href } = useScope();
  const status = useOutbox(15_000);
  if (!status) return null;
  const [tone, verdict] = verdictOf(status);
  if (tone === "success") return null;
  const action = (
    <ButtonLink size="sm" href={href("/")}>
      Review
    </ButtonLink>
  );
  return (
    <Callout tone={tone} className="mb-5" actions={action}>
      <span className="font-medium">{verdict}.</span>
    </Callout>
  );
}
