"use client";

import clsx from "clsx";
import { ChevronRight, CircleCheck, CircleDashed, CircleX } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import { Badge } from "@/components/ui/badge";
import { formatDuration } from "@/components/ui/quantities";
import { RelativeTime } from "@/components/ui/relative-time";
import type { Attempt, AttemptTrigger } from "@/lib/contracts/operations/deliveries";
import { AttemptExchange } from "./attempt-exchange";
import { AttemptResult } from "./status-marks";

const TRIGGERS: Record<AttemptTrigger, string | undefined> = { automatic: undefined, manual: "Manual", test: "Test" };

function Stop({ mark, children }: { mark: ReactNode; children: ReactNode }): ReactNode {
  return (
    <li className="relative pl-6 before:absolute before:top-7 before:-bottom-1 before:left-[7.5px] before:w-px before:bg-line-strong last:before:hidden">
      <span className="absolute top-2 left-0 [&_svg]:size-4">{mark}</span>
      {children}
    </li>
  );
}

function AttemptStop({ attempt, latest, erased }: { attempt: Attempt; latest: boolean; erased: boolean }): ReactNode {
  // Until the reader chooses, the latest attempt is the open one, so a redelivery's result appears by itself.
  const [chosen, setChosen] = useState<boolean>();
  const open = chosen ?? latest;
  const trigger = TRIGGERS[attempt.trigger];
  return (
    <Stop mark={attempt.error ? <CircleX className="text-danger" /> : <CircleCheck className="text-success" />}>
      <button
        type="button"
        aria-expanded={open}
        onClick={() => setChosen(!open)}
        className="-mx-1 flex min-h-8 w-[calc(100%+0.5rem)] items-center gap-2 rounded-md px-1 text-left hover:bg-subtle"
      >
        <span className="flex flex-1 flex-wrap items-baseline gap-x-2.5">
          <span className="font-medium">Attempt {attempt.number}</span> <AttemptResult attempt={attempt} />{" "}
          <span className="text-xs text-muted tabular-nums">{formatDuration(attempt.duration_ms)}</span>{" "}
          {trigger && <Badge>{trigger}</Badge>}
        </span>{" "}
        <RelativeTime time={attempt.started_at} className="text-xs whitespace-nowrap text-muted" />
        <ChevronRight className={clsx("size-3.5 shrink-0 text-muted transition-transform", open && "rotate-90")} />
      </button>
      {open && (
        <div className="pb-3">
          {erased ? (
            <p className="wrap-anywhere text-muted">{attempt.error?.message} Its bodies and headers were erased.</p>
          ) : (
            <AttemptExchange attempt={attempt} />
          )}
        </div>
      )}
    </Stop>
  );
}

/** The server sends each distinct body once. */
function withBodies(attempts: Attempt[]): Attempt[] {
  const bodies = new Map(attempts.map(({ number, request }) => [number, request.body]));
  return attempts.map(({ request, ...attempt }) => ({
    ...attempt,
    request: { ...request, body: bodies.get(request.same_body_as ?? attempt.number) ?? "" },
  }));
}

interface AttemptTimelineProps {
  attempts: Attempt[];
  erased: boolean;
  upcoming: ReactNode;
}

/** Newest first, below what is still to come. */
export function AttemptTimeline({ attempts, erased, upcoming }: AttemptTimelineProps): ReactNode {
  const whole = useMemo(() => withBodies(attempts), [attempts]);
  return (
    <ol aria-label="Attempts">
      {upcoming && (
        <Stop mark={<CircleDashed className="text-muted" />}>
          <p className="py-1.5 text-muted">{upcoming}</p>
        </Stop>
      )}
      {whole.toReversed().map((attempt, index) => (
        <AttemptStop key={attempt.number} attempt={attempt} latest={index === 0} erased={erased} />
      ))}
    </ol>
  );
}
